package dev.muster.server.emergency;

import dev.muster.core.policy.Warning;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a request may do to alerts and conditions, once it has passed every check. The two steps are
 * apart so that the sender is in the call, and answered, before anyone else is told.
 *
 * @param warnings for its 200
 */
public record Admitted(List<String> warnings, Runnable apply, Runnable announce) {
  public static final Admitted NOTHING = new Admitted(List.of(), () -> {}, () -> {});

  /** The call goes ahead, and an INFO says that its alert did not (TS 24.379 6.3.3.1.18). */
  static final Admitted WITHOUT_ALERT =
      new Admitted(List.of(Warning.INFO_PENDING.text()), () -> {}, () -> {});

  static Admitted afterwards(Runnable step) {
    return new Admitted(List.of(), () -> {}, step);
  }

  public Admitted and(Admitted other) {
    return new Admitted(
        Stream.concat(warnings.stream(), other.warnings.stream()).toList(),
        () -> {
          apply.run();
          other.apply.run();
        },
        () -> {
          announce.run();
          other.announce.run();
        });
  }
}
