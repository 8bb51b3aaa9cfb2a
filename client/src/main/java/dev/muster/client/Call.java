package dev.muster.client;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A group or private call that this client is in. It is thread-safe. Do not implement it. */
public interface Call {
  /** Later releases may add kinds. */
  enum Kind {
    PREARRANGED,
    CHAT,
    PRIVATE,
    /** Only its originator talks, once. */
    BROADCAST,
    /** One side hears the other's surroundings. */
    AMBIENT_LISTENING
  }

  /** Where the call stands. */
  enum State {
    /** This client is waiting for an answer. */
    CALLING,
    /** This client is being called; {@link #answer} or {@link #hangUp}. */
    RINGING,
    ACTIVE,
    ENDED
  }

  /** Where this client stands with the floor. */
  enum Floor {
    LISTENING,
    REQUESTING,
    QUEUED,
    TALKING
  }

  /** The call at one moment. */
  interface Status {
    State state();

    Floor floor();

    /** The others who have the floor. */
    List<McpttId> talkers();

    /** The same, with what is known of each. */
    List<Talker> talkerDetails();

    Condition condition();

    /** From 1, while {@link Floor#QUEUED}. */
    int queuePosition();

    /** Why the call ended, or why the floor was last denied or revoked; otherwise empty. */
    String reason();

    /** What is encrypted, once the call is active. */
    Protection protection();

    /**
     * Why the speech that arrives is dropped, such as a key that the device lacks; otherwise empty.
     */
    String silence();
  }

  Kind kind();

  /**
   * The group, or the other user: in a first-to-answer call, the first listed until one answers.
   */
  McpttId peer();

  Status status();

  /** Whether it goes from device to device, with no server. */
  boolean isOffNetwork();

  void answer();

  /** Leaves, cancels or declines. */
  void hangUp();

  /**
   * Asks for the floor with the user's full priority, and transmits once it is granted.
   *
   * @return done when the source has ended or {@link #stopTalking} was called; fails with a {@link
   *     MusterException} if the floor is denied or revoked, or the call ends
   */
  CompletableFuture<Void> talk(AudioSource source);

  /** The same with a floor priority of at most that, so as to queue rather than override. */
  CompletableFuture<Void> talk(AudioSource source, int priority);

  /** Releases the floor, or leaves its queue. */
  void stopTalking();

  /** Takes the floor from whoever has it, and waits until they have lost it. */
  void revokeFloor();

  /** Makes it an emergency or imminent peril call, and waits for the server's consent. */
  void upgrade(Condition condition);

  /** Makes it a normal call again, and waits for the server's consent. */
  void cancelCondition();
}
