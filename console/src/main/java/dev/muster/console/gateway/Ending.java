package dev.muster.console.gateway;

import static java.util.Objects.requireNonNullElse;

import dev.muster.client.MusterException;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Endpoints;
import java.util.concurrent.CompletionException;

/**
 * Why a socket closes.
 *
 * @param retry whether the page should connect again with its ticket
 */
record Ending(String reason, boolean retry) {
  static Ending passing(String reason) {
    return new Ending(reason, true);
  }

  static Ending lasting(String reason) {
    return new Ending(reason, false);
  }

  static Ending of(Throwable failure) {
    if (failure instanceof MusterException known) {
      return new Ending(
          reasonOf(known),
          known.reason() != MusterException.Reason.SIGNED_OUT
              && known.reason() != MusterException.Reason.PERMANENTLY_DISABLED);
    }
    Refusal refusal = Endpoints.asRefusal(failure);
    return new Ending(refusal.reason(), refusal.status() >= 500);
  }

  /** What to tell the user. A fault of ours is logged instead. */
  static String reasonOf(Throwable failure) {
    Throwable cause =
        failure instanceof CompletionException
            ? requireNonNullElse(failure.getCause(), failure)
            : failure;
    return cause instanceof MusterException || cause instanceof InvalidValueException
        ? String.valueOf(cause.getMessage())
        : Endpoints.asRefusal(cause).reason();
  }
}
