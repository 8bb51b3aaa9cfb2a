package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import java.util.Optional;
import java.util.stream.Stream;

/** A valid profile document from another system. */
record ForeignProfile(byte[] content, XmlDocument tree, ProfileXml.Read read) {
  static ForeignProfile stored(byte[] content) {
    XmlDocument tree = XmlParser.parse(content);
    return new ForeignProfile(content, tree, ProfileXml.read(tree.root()));
  }

  /** The member {@code profile} of a message. It is refused unless it could be stored here. */
  static ForeignProfile in(Fields message, McService service, Limits limits) {
    if (!(message.json().get("profile") instanceof String text)) {
      throw Refusal.badRequest("profile is missing");
    }
    byte[] content = text.getBytes(UTF_8);
    if (content.length > limits.documentBytes()) {
      throw Refusal.badRequest(
          "the profile exceeds the limit of " + limits.documentBytes() + " bytes");
    }
    try {
      XmlDocument tree = XmlParser.parse(content);
      Validator.validate(DocumentKind.profileOf(service), tree.root());
      return new ForeignProfile(content, tree, ProfileXml.read(tree.root()));
    } catch (InvalidDocumentException e) {
      throw Refusal.badRequest("the profile is not valid: " + e.getMessage());
    }
  }

  /** Refuses with 400 if it is another user's. */
  ForeignProfile of(McpttId user) {
    if (!Stream.concat(
            Stream.of(read.profile().get(ProfileCatalogue.MCPTT_ID)),
            ProfileXml.userId(read.root()).map(XmlElement::text).stream())
        .allMatch(id -> McpttId.parse(id).equals(Optional.of(user)))) {
      throw Refusal.badRequest("the profile is not that of " + user);
    }
    return this;
  }
}
