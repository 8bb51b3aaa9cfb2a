package dev.muster.server.base;

import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.protocol.net.SipSockets;

/**
 * Bounds that an operator can change.
 *
 * @param loginAttempts wrong passwords for one account in five minutes; an address gets ten times
 *     as many
 * @param calls running at once; 0 is as many as there are ports for
 * @param historyDays how long a change stays in the history; 0 is for ever
 */
public record Limits(
    int documentBytes,
    int groupBytes,
    int sipMessageBytes,
    int profilesPerUser,
    int clientsPerUser,
    int subscriptionsPerUser,
    int loginAttempts,
    int calls,
    int historyDays) {

  public static final Limits DEFAULT =
      new Limits(
          Validator.MAX_BYTES,
          Validator.MAX_GROUP_BYTES,
          SipSockets.DEFAULT_MAX_BYTES,
          256,
          16,
          1024,
          10,
          0,
          0);

  public int bytesOf(DocumentKind kind) {
    return kind == DocumentKind.GROUP ? groupBytes : documentBytes;
  }
}
