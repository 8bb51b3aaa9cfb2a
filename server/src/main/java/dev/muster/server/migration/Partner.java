package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Keys;
import dev.muster.core.MigrationProcedure;
import dev.muster.core.Problems;
import dev.muster.core.Words;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.migration.ReturnPolicy;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Another system, as this one's provider has configured it.
 *
 * @param url its HTTP base, and the only address of it that is ever contacted
 * @param ca certificates to trust there in place of the JDK's, in PEM
 * @param visitors null if its users are not admitted here
 * @param procedures those by which our users may migrate there
 * @param json as it was given
 */
record Partner(
    String domain,
    URI url,
    @Nullable String ca,
    @Nullable VisitorTerms visitors,
    Set<MigrationProcedure> procedures,
    ReturnPolicy returned,
    Map<?, ?> json) {
  private static final List<String> KEYS =
      List.of("domain", "url", "ca", "visitors", "procedures", "returned");
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)localhost|127(\\.\\d{1,3}){3}|\\[::1]");

  /** Refuses with 400, or throws {@link InvalidValueException}, naming the key. */
  static Partner of(String domain, Map<?, ?> json, Addresses own) {
    Fields fields = Fields.of(json, KEYS);
    if (!fields.text("domain").orElse(domain).equalsIgnoreCase(domain)) {
      throw Refusal.badRequest("domain must be that of the path");
    }
    Fields returned = Fields.of(fields.object("returned"), List.of("mustKeep", "mayAdd"));
    return new Partner(
        domain,
        url(fields.required("url")),
        Optional.ofNullable(json.get("ca")).map(Partner::certificates).orElse(null),
        json.get("visitors") == null ? null : VisitorTerms.of(fields.object("visitors"), own),
        json.get("procedures") == null
            ? EnumSet.allOf(MigrationProcedure.class)
            : fields.texts("procedures").stream()
                .map(key -> Keys.parse(MigrationProcedure.class, "procedures", key))
                .collect(Collectors.toSet()),
        new ReturnPolicy(
            VisitorTerms.parameters(returned, "mustKeep"),
            VisitorTerms.parameters(returned, "mayAdd")),
        json);
  }

  private static URI url(String text) {
    try {
      URI url = new URI(text.replaceFirst("/+$", ""));
      if (String.valueOf(url.getScheme()).matches("https?")
          && url.getHost() != null
          && url.getPort() <= 65535
          && url.getRawUserInfo() == null
          && url.getRawQuery() == null
          && url.getRawFragment() == null) {
        if (url.getScheme().equals("http") && !LOOPBACK.matcher(url.getHost()).matches()) {
          throw Refusal.badRequest("url must be https, unless it is on loopback");
        }
        return url;
      }
    } catch (URISyntaxException e) {
      throw notAnAddress(text);
    }
    throw notAnAddress(text);
  }

  private static Refusal notAnAddress(String text) {
    return Refusal.badRequest(
        "url must be an address like https://mcptt.example.org, not " + Words.quote(text));
  }

  private static String certificates(Object given) {
    try {
      if (given instanceof String pem
          && !pem.contains("PRIVATE KEY")
          && !CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(pem.getBytes(UTF_8)))
              .isEmpty()) {
        return pem;
      }
    } catch (CertificateException e) {
      throw Refusal.badRequest("ca is not certificates in PEM: " + Problems.describe(e));
    }
    throw Refusal.badRequest("ca must be certificates in PEM, and no key");
  }

  /** Whether the address names its identity server. */
  boolean isAt(String resource) {
    return Stream.of("", Addresses.IDMS, Addresses.IDMS + "/token")
        .anyMatch(path -> resource.equals(url + path));
  }

  Map<Object, @Nullable Object> toJson() {
    Map<Object, @Nullable Object> all = new LinkedHashMap<>(Map.of("domain", domain));
    all.putAll(json);
    all.put("domain", domain);
    all.put("procedures", procedures.stream().sorted().map(Keys::of).toList());
    return all;
  }
}
