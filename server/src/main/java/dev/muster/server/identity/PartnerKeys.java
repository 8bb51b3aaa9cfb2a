package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import java.text.ParseException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The public keys that another system signs with. */
public final class PartnerKeys {
  public static final PartnerKeys NONE = new PartnerKeys(new HashMap<>());

  private static final int MIN_BITS = 2048;

  private final Map<String, JWSVerifier> byId;

  private PartnerKeys(Map<String, JWSVerifier> byId) {
    this.byId = byId;
  }

  /** Empty if it is no JWK set. */
  public static Optional<PartnerKeys> parse(byte[] json) {
    try {
      Map<String, JWSVerifier> byId = new HashMap<>();
      for (JWK key : JWKSet.parse(new String(json, UTF_8)).getKeys()) {
        if (key instanceof RSAKey rsa && rsa.size() >= MIN_BITS) {
          byId.put(rsa.getKeyID(), new RSASSAVerifier(rsa));
        }
      }
      return Optional.of(new PartnerKeys(byId));
    } catch (ParseException | JOSEException | RuntimeException e) {
      return Optional.empty();
    }
  }

  public boolean haveKeyOf(PartnerToken token) {
    return byId.containsKey(token.jwt.getHeader().getKeyID());
  }

  public boolean signed(PartnerToken token) {
    return haveKeyOf(token)
        && SigningKeys.verifies(
            requireNonNull(byId.get(token.jwt.getHeader().getKeyID())), token.jwt);
  }
}
