package dev.muster.core.profile;

import dev.muster.core.catalogue.Location;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Reading;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesXml;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.Finding;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;

/** Moves a profile between its document, which is the record, and its typed view. */
public final class ProfileXml {
  private ProfileXml() {}

  /**
   * A profile as read.
   *
   * @param extras content that no parameter covers
   */
  public record Read(
      XmlElement root, UserProfile profile, List<Reading.Extra> extras, List<Finding> warnings) {}

  /** The typed view of a stored document. */
  public static UserProfile parse(byte[] document) {
    return parse(XmlParser.parse(document).root());
  }

  public static UserProfile parse(XmlElement root) {
    return values(upgraded(root), new Reading());
  }

  /** Reads the tree and leaves it as it is. */
  public static Read read(XmlElement original) {
    XmlElement root = upgraded(original);
    Reading reading = new Reading();
    UserProfile profile = values(root, reading);
    List<Reading.Extra> extras = reading.extras(root);
    Map<QName, Location> rights =
        extras.isEmpty()
            ? Map.of()
            : ProfileFormat.of(root).rights().stream()
                .map(Parameter::location)
                .collect(Collectors.toMap(Location::last, place -> place));
    for (Reading.Extra extra : extras) {
      XmlElement element = extra.element();
      if (element.name().equals(Namespace.COMMON_POLICY.name("rule"))) {
        reading.warn(element, "a rule with conditions is kept and grants nothing");
      } else if (rights.containsKey(element.name())) {
        Location place = rights.get(element.name());
        reading.warn(element, "<" + element.localName() + "> grants nothing here; use " + place);
      }
    }
    return new Read(root, profile, extras, reading.warnings());
  }

  /** A new document that spells out every flag and number. */
  public static byte[] generate(UserProfile profile) {
    ProfileFormat format = ProfileFormat.of(profile.service());
    XmlElement root = XmlElement.root(format.root());
    for (Namespace namespace : List.of(Namespace.COMMON_POLICY, Namespace.MUSTER)) {
      root.declare(namespace.prefix(), namespace.uri());
    }
    SchemaEditor editor = new SchemaEditor(format.schema(), root);
    addUserId(root, profile, editor);
    for (Parameter<?> parameter : format.parameters()) {
      ValuesXml.write(parameter, profile.values(), root, editor);
    }
    return XmlDocument.of(root).toBytes();
  }

  /** The document with the values of {@code wanted}; comments and extensions stay. */
  public static byte[] update(byte[] document, UserProfile wanted) {
    XmlDocument tree = XmlParser.parse(document);
    XmlElement root = tree.root();
    UserProfile current = values(upgraded(root), new Reading());
    return current.equals(wanted) ? document : update(tree, current, wanted);
  }

  /** The same for a tree whose values are known. It edits the tree. */
  public static byte[] update(XmlDocument tree, UserProfile current, UserProfile wanted) {
    XmlElement root = tree.root();
    ProfileFormat format = ProfileFormat.of(root);
    List<Parameter<?>> changed =
        format.parameters().stream().filter(p -> !current.get(p).equals(wanted.get(p))).toList();
    if (changed.contains(ProfileCatalogue.GROUPS)
        || changed.contains(ProfileCatalogue.OFF_NETWORK_GROUPS)) {
      OlderGroupServers.upgrade(root);
    }
    SchemaEditor editor = new SchemaEditor(format.schema(), root);
    if (changed.contains(ProfileCatalogue.DISPLAY_NAME)) {
      addUserId(root, wanted, editor);
    }
    changed.forEach(parameter -> ValuesXml.write(parameter, wanted.values(), root, editor));
    return tree.toBytes();
  }

  /** A document, and its typed view. */
  public record Edited(byte[] content, UserProfile profile) {}

  /** An {@link #update} that reads back only what it changed. The ID may change too. */
  public static Edited edit(XmlDocument tree, UserProfile current, UserProfile wanted) {
    XmlElement root = tree.root();
    String id = wanted.get(ProfileCatalogue.MCPTT_ID);
    if (!id.equals(current.get(ProfileCatalogue.MCPTT_ID))) {
      userId(root).ifPresent(element -> element.setText(id));
    }
    byte[] content = update(tree, current, wanted);
    List<Parameter<?>> all = ProfileFormat.of(root).parameters();
    Values changed =
        ValuesXml.read(
            all.stream().filter(p -> !current.get(p).equals(wanted.get(p))).toList(),
            root,
            new Reading());
    return new Edited(
        content,
        new UserProfile(Values.of(all, p -> (changed.has(p) ? changed : current.values()).get(p))));
  }

  /** The ID stands in the document twice: on the root, and here. */
  public static Optional<XmlElement> userId(XmlElement root) {
    return root.find("Common", ProfileFormat.of(root).userId().getLocalPart(), "uri-entry");
  }

  private static void addUserId(XmlElement root, UserProfile profile, SchemaEditor editor) {
    if (userId(root).isEmpty()) {
      ProfileFormat format = ProfileFormat.of(root);
      XmlElement common =
          root.find("Common").orElseGet(() -> editor.add(root, format.namespace().name("Common")));
      editor.add(common, format.userId());
      userId(root).orElseThrow().setText(profile.get(ProfileCatalogue.MCPTT_ID));
    }
  }

  private static UserProfile values(XmlElement root, Reading reading) {
    return new UserProfile(ValuesXml.read(ProfileFormat.of(root).parameters(), root, reading));
  }

  private static XmlElement upgraded(XmlElement root) {
    if (!OlderGroupServers.areIn(root)) {
      return root;
    }
    XmlElement copy = root.standalone();
    OlderGroupServers.upgrade(copy);
    return copy;
  }
}
