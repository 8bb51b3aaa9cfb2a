package dev.muster.server.identity;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jwt.JWTClaimsSet;
import dev.muster.core.Secrets;
import dev.muster.protocol.crypto.DeviceCard;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;

/**
 * Signs what a device loads with no network (CSC-11), and gives an enrolled device its credential.
 */
@SuppressWarnings("JavaUtilDate") // Nimbus takes nothing else.
public record Bundles(SigningKeys keys) {
  /** A JWS whose content only that device can open. */
  public String sign(DeviceCard device, byte[] content, Instant issued, Duration lifetime) {
    return keys.sign(
        new JOSEObjectType(DeviceCard.BUNDLE_TYPE),
        new JWTClaimsSet.Builder()
            .audience(device.clientId())
            .issueTime(Date.from(issued))
            .expirationTime(Date.from(issued.plus(lifetime)))
            .claim("sealed", Secrets.base64Url(device.seal(content)))
            .build());
  }

  /** Returns its refresh token. */
  public String enrol(Transaction tx, User user, DeviceCard device) {
    return TokenEndpoint.enrol(tx, user, device.clientId());
  }
}
