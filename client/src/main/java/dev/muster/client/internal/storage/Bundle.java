package dev.muster.client.internal.storage;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.MusterException;
import dev.muster.client.internal.Http;
import dev.muster.protocol.crypto.DeviceCard;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.RSAPublicKeySpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An offline bundle (CSC-11) whose signature, device and time have been checked.
 *
 * @param recipe null for an enrolment
 */
public record Bundle(
    String user, @Nullable String name, @Nullable String recipe, byte[] snapshot, long issuedAt) {
  /** How far a device's clock may be behind. */
  public static final long SKEW_SECONDS = 300;

  private static final Pattern JWS = Pattern.compile("[\\w-]++\\.[\\w-]++\\.[\\w-]++");

  /** {@code systemKey} is a JWK set, as the identity server publishes it. */
  public static Bundle open(
      String text, String systemKey, Vault vault, String clientId, Instant now) {
    // Mail and editors wrap lines and add marks.
    String jws = text.replaceAll("[\\s\\uFEFF]", "");
    if (!JWS.matcher(jws).matches()) {
      throw refusal("this is not a bundle, or only part of one");
    }
    String[] parts = jws.split("\\.", -1);
    if (keysIn(systemKey).stream().noneMatch(key -> signed(key, parts))) {
      throw refusal("the bundle was changed, or is from another system");
    }
    JsonNode claims = Http.json(decode(parts[1]));
    if (!Http.json(decode(parts[0])).path("typ").asText().equals(DeviceCard.BUNDLE_TYPE)) {
      throw refusal("this is a token of the system, not a bundle");
    }
    Bundle content =
        vault
            .openForDevice(clientId, decode(claims.path("sealed").asText()))
            .flatMap(json -> Vault.fromJson(json, Bundle.class))
            .orElseThrow(() -> refusal("the bundle is for another device"));
    long issued = claims.path("iat").asLong();
    Instant expires = Instant.ofEpochSecond(claims.path("exp").asLong());
    if (!now.isBefore(expires)) {
      throw refusal("the bundle expired at " + expires);
    }
    if (now.getEpochSecond() < issued - SKEW_SECONDS) {
      throw refusal(
          "the device's clock is behind: the bundle was made at " + Instant.ofEpochSecond(issued));
    }
    return new Bundle(content.user, content.name, content.recipe, content.snapshot, issued);
  }

  private static List<PublicKey> keysIn(String systemKey) {
    List<PublicKey> keys = new ArrayList<>();
    try {
      for (JsonNode key : Http.json(systemKey.replace("\uFEFF", "").getBytes(UTF_8)).path("keys")) {
        keys.add(
            KeyFactory.getInstance("RSA")
                .generatePublic(new RSAPublicKeySpec(number(key, "n"), number(key, "e"))));
      }
    } catch (GeneralSecurityException | MusterException unreadable) {
      keys.clear();
    }
    if (keys.isEmpty()) {
      throw refusal("the system's key must be a JWK set with an RSA key");
    }
    return keys;
  }

  private static BigInteger number(JsonNode key, String name) {
    return new BigInteger(1, decode(key.path(name).asText()));
  }

  /** Always RS256, whatever the header says. */
  private static boolean signed(PublicKey key, String[] parts) {
    try {
      Signature check = Signature.getInstance("SHA256withRSA");
      check.initVerify(key);
      check.update((parts[0] + "." + parts[1]).getBytes(US_ASCII));
      return check.verify(decode(parts[2]));
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  private static byte[] decode(String text) {
    try {
      return Base64.getUrlDecoder().decode(text);
    } catch (IllegalArgumentException cutOff) {
      return new byte[0];
    }
  }

  private static MusterException refusal(String why) {
    return new MusterException(MusterException.Reason.REFUSED, why);
  }
}
