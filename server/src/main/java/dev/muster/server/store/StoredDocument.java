package dev.muster.server.store;

import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import org.jspecify.annotations.Nullable;

/** One revision of a document. */
public final class StoredDocument {
  private final DocumentSelector selector;
  private final String etag;
  private final byte[] content;
  private volatile @Nullable UserProfile profile;

  public StoredDocument(DocumentSelector selector, String etag, byte[] content) {
    this.selector = selector;
    this.etag = etag;
    this.content = content;
  }

  public DocumentSelector selector() {
    return selector;
  }

  public String etag() {
    return etag;
  }

  /** Shared; do not change it. */
  public byte[] content() {
    return content;
  }

  /** The typed view of a user profile, parsed once. */
  public UserProfile profile() {
    UserProfile parsed = profile;
    if (parsed == null) {
      parsed = ProfileXml.parse(content);
      profile = parsed;
    }
    return parsed;
  }
}
