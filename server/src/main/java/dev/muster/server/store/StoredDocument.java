package dev.muster.server.store;

import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One revision of a document. Its typed view is parsed once. */
public final class StoredDocument {
  private final DocumentSelector selector;
  private final String etag;
  private final byte[] content;
  private final @Nullable TemplateLink link;
  private volatile @Nullable Object view;

  public StoredDocument(DocumentSelector selector, String etag, byte[] content) {
    this(selector, etag, content, null, null);
  }

  StoredDocument(
      DocumentSelector selector,
      String etag,
      byte[] content,
      @Nullable TemplateLink link,
      @Nullable Object view) {
    this.link = link;
    this.view = view;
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

  /** Null unless it is a profile that has a template. */
  public @Nullable TemplateLink link() {
    return link;
  }

  /** Its name, or empty. */
  public String template() {
    return link == null ? "" : link.template();
  }

  StoredDocument with(@Nullable TemplateLink newLink) {
    return new StoredDocument(selector, etag, content, newLink, view);
  }

  public UserProfile profile() {
    return view(UserProfile.class, ProfileXml::parse);
  }

  public Group group() {
    return view(Group.class, GroupXml::parse);
  }

  public ServiceConfiguration service() {
    return view(
        ServiceConfiguration.class,
        bytes -> ServiceConfiguration.read(XmlParser.parse(bytes).root()));
  }

  private <T> T view(Class<T> type, Function<byte[], T> parse) {
    Object parsed = view;
    if (parsed == null) {
      parsed = parse.apply(content);
      view = parsed;
    }
    return type.cast(parsed);
  }
}
