package dev.muster.server.store;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Who changed what, and when.
 *
 * @param user the user whom it concerns, if any
 * @param organization the one whose administrators may see it, if any
 * @param kind the AUID of a document, or one of the constants here
 * @param changeSet shared by the changes of one transaction; null before format 4
 * @param before null if it was created
 * @param after null if it was deleted
 */
public record Change(
    long id,
    @Nullable String changeSet,
    Instant time,
    String actor,
    @Nullable String user,
    @Nullable String organization,
    String kind,
    String path,
    byte @Nullable [] before,
    byte @Nullable [] after) {

  // The content of these kinds is JSON.
  public static final String ACCOUNT = "user";
  public static final String DEVICE = "device";

  public static final String PARTNER = "partner";
  public static final String TEMPLATE = "template";

  /** A {@link TemplateLink}. Its path is that of the profile. */
  public static final String LINK = "template-link";

  /** An event: its content has an action, a subject and details. */
  public static final String MIGRATION = "migration";

  /** No change, but the use of a power. */
  public static final String POWER = "power";
}
