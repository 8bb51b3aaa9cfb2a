package dev.muster.protocol.keys;

import java.time.Instant;

/**
 * One identity's secret keys for one key period (TS 33.180 D.3.3): the RSK, the SSK and the PVT.
 */
public record KeySet(
    KmsCertificate kms,
    String identity,
    long period,
    byte[] decryptionKey,
    byte[] signingKey,
    byte[] token) {
  byte[] uid() {
    return kms.uid(identity, period);
  }

  public boolean covers(Instant time) {
    return kms.periodAt(time) == period;
  }

  @Override
  public String toString() {
    return "the keys of " + identity;
  }
}
