package dev.muster.server.sip;

import dev.muster.protocol.sip.Body;
import java.util.Optional;

/** The state that one subscription reports. */
public abstract class Watch {
  private Runnable onChange = () -> {};

  /**
   * The body of the next NOTIFY. Throws {@link Refusal} once the subscriber may no longer see it.
   *
   * @param full whether to give all of the state, even if nothing changed
   */
  protected abstract Optional<Body> report(boolean full);

  /** Called once, when the subscription no longer needs it. */
  protected abstract void release();

  /** Says that the state may have changed. */
  public final void changed() {
    onChange.run();
  }

  final void onChange(Runnable listener) {
    onChange = listener;
  }
}
