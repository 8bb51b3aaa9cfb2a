package dev.muster.server.transfer;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.Words;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlEncoding;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.admin.Accounts;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.Defaults;
import dev.muster.server.configuration.Documents;
import dev.muster.server.fleet.Batch;
import dev.muster.server.fleet.Fault;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Precondition;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Stores standard documents as they are. A profile or group says itself where it belongs, so its
 * file may have any name. A profile of an unknown ID creates the user.
 */
final class ArchiveImport {
  /** A file, understood. */
  private record Document(
      String file,
      DocumentKind kind,
      DocumentSelector selector,
      byte[] content,
      boolean preSelected) {}

  private final Batch batch;
  private final Accounts accounts;
  private final Documents documents;
  private final Set<String> newNames = new HashSet<>();

  ArchiveImport(Batch batch, Accounts accounts, Documents documents) {
    this.batch = batch;
    this.accounts = accounts;
    this.documents = documents;
  }

  void run(List<Archive.File> files, Progress progress) {
    if (files.isEmpty()) {
      batch.add(new Fault(null, null, null, "the archive has no documents"));
    }
    progress.expect(files.size());
    Map<DocumentSelector, Document> found = new LinkedHashMap<>();
    for (Archive.File file : files) {
      attempt(
          file.path(),
          () -> {
            Document document = read(file);
            Document earlier = found.putIfAbsent(document.selector, document);
            if (earlier != null) {
              throw Refusal.conflict("it is the same document as " + Words.quote(earlier.file));
            }
          });
    }
    batch.tx.getAll(found.keySet().stream().map(DocumentSelector::home).distinct().toList());
    // Users come before what refers to them, and the mark before the profile that loses it.
    found.values().stream()
        .sorted(
            Comparator.comparing(Document::kind).thenComparing(document -> !document.preSelected))
        .forEach(
            document -> {
              attempt(
                  document.file,
                  () ->
                      batch.count(
                          batch.tx.get(document.selector.home()).find(document.selector).isEmpty(),
                          () -> store(document)));
              progress.advance();
            });
  }

  private void attempt(String file, Runnable step) {
    try {
      step.run();
    } catch (InvalidDocumentException e) {
      e.findings().forEach(finding -> batch.add(new Fault(file, null, null, finding.toString())));
    } catch (Refusal e) {
      if (e.status() >= 500) {
        throw e;
      }
      batch.add(new Fault(file, null, null, e.reason()));
    }
  }

  private static Document read(Archive.File file) {
    byte[] content = XmlEncoding.toUtf8(file.content());
    XmlElement root = XmlParser.parse(content).root();
    DocumentKind kind = Validator.kindOf(root);
    Validator.validate(kind, root);
    if (kind.isProfile()) {
      UserProfile profile = ProfileXml.parse(root);
      String text = profile.get(ProfileCatalogue.MCPTT_ID);
      McpttId id =
          McpttId.parse(text)
              .orElseThrow(
                  () ->
                      Refusal.badRequest(
                          "XUI-URI must be a URI like sip:name@example.org, not "
                              + Words.quote(text)));
      return new Document(
          file.path(),
          kind,
          DocumentSelector.profile(kind.service(), id, profile.index()),
          content,
          profile.isPreSelected());
    }
    return new Document(
        file.path(),
        kind,
        kind == DocumentKind.GROUP
            ? DocumentSelector.group(GroupXml.parse(content).id())
            : addressIn(file.path(), kind),
        content,
        false);
  }

  /** Only its path says whom a configuration is for. Guessing could make one UE's the master. */
  private static DocumentSelector addressIn(String path, DocumentKind kind) {
    int start = path.indexOf(kind.auid() + "/");
    Refusal misplaced =
        Refusal.badRequest(
            "a " + kind.title() + " must stand at its XCAP path, such as " + Defaults.master(kind));
    try {
      return Optional.of(start)
          .filter(found -> found >= 0)
          .flatMap(found -> XcapUri.parse(path.substring(found)))
          .map(XcapUri::document)
          .orElseThrow(() -> misplaced);
    } catch (IllegalArgumentException e) {
      throw misplaced;
    }
  }

  private Document store(Document document) {
    Transaction tx = batch.tx;
    HomeDirectory home = tx.get(document.selector.home());
    if (document.kind == DocumentKind.USER_PROFILE && home.user() == null) {
      createUser(ProfileXml.parse(document.content));
    }
    documents.write(
        tx,
        batch.caller,
        document.kind,
        document.selector,
        Precondition.NONE,
        (current, same) -> document.content);
    return document;
  }

  private void createUser(UserProfile profile) {
    McpttId id = McpttId.of(profile.get(ProfileCatalogue.MCPTT_ID));
    String name =
        Percent.decode(id.toString().replaceFirst("^\\w+:\\+?", "").replaceFirst("[@;].*", ""));
    if (!newNames.add(name) || batch.tx.tables().users().named(name).isPresent()) {
      throw Refusal.conflict(
          "the name "
              + Words.quote(name)
              + " is taken; create a user with the ID "
              + id
              + " first");
    }
    Fields given =
        new Fields(
            Json.object(
                "display-name",
                profile.values().toJson(ProfileCatalogue.DISPLAY_NAME),
                "organization",
                profile.values().toJson(ProfileCatalogue.ORGANIZATION)));
    User user =
        accounts.putAccount(
            batch.tx,
            name,
            null,
            new Accounts.Settings(
                Map.of(McService.MCPTT, id),
                given.text("display-name").orElse(null),
                given.text("organization").orElse(batch.caller.organizationLimit()),
                null,
                null,
                null));
    accounts.checkChange(batch.caller, null, user);
    batch.invite(user);
  }
}
