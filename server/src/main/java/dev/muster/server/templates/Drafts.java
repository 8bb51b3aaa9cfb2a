package dev.muster.server.templates;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Values;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Template;
import dev.muster.server.store.TemplateLink;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Changes many MCPTT profiles by value, within one transaction. */
public final class Drafts {
  /** Profile 1 of nobody. */
  public static final UserProfile BLANK =
      UserProfile.initial(McService.MCPTT, McpttId.of("sip:nobody@invalid"), 1, "-", "-")
          .with(ProfileCatalogue.PRE_SELECTED, true);

  /** How many changes a report spells out. */
  public static final int SHOWN_CHANGES = 200;

  /** More than the elements around any one value or entry. */
  private static final long MARKUP_BYTES = 1000;

  private final Transaction tx;
  private final Limits limits;
  private final Map<String, Template> templates;

  /** Editing a copy of a document is several times faster than generating one. */
  private final Map<String, Model> models = new HashMap<>();

  private record Model(byte[] content, XmlElement root, UserProfile profile) {}

  public Drafts(Transaction tx, Limits limits) {
    this.tx = tx;
    this.limits = limits;
    this.templates = tx.tables().templates().all();
  }

  public Optional<Template> find(String name) {
    return Optional.ofNullable(templates.get(name.toLowerCase(Locale.ROOT)));
  }

  /** Null for the empty name. Refuses with 400 unless that organisation can use it. */
  public @Nullable Template usableIn(String organization, String name) {
    return name.isEmpty()
        ? null
        : find(name)
            .filter(template -> template.isUsableIn(organization))
            .orElseThrow(
                () ->
                    Refusal.badRequest(
                        "there is no template "
                            + Words.quote(name)
                            + " for "
                            + Words.quote(organization)
                            + Words.suggestion(
                                name,
                                templates.values().stream()
                                    .filter(one -> one.isUsableIn(organization))
                                    .map(Template::name)
                                    .toList())));
  }

  public Draft of(StoredDocument profile) {
    TemplateLink link = profile.link();
    return link == null
        ? new Draft(profile.selector(), profile.profile().values(), null, Set.of())
        : new Draft(
            profile.selector(),
            profile.profile().values(),
            find(link.template()).orElseThrow(),
            link.kept());
  }

  /** The user's pre-selected profile, or profile 1 of one who has none yet. */
  public Draft preSelected(User user) {
    HomeDirectory home = tx.get(user.id());
    return home.preSelected()
        .map(this::of)
        .orElseGet(
            () ->
                new Draft(
                    DocumentSelector.profile(user.id(), 1),
                    Drafts.first(user).values(),
                    null,
                    Set.of()));
  }

  /** Profile 1 of a new user. */
  public static UserProfile first(User user) {
    return BLANK
        .with(ProfileCatalogue.MCPTT_ID, user.id().toString())
        .with(ProfileCatalogue.DISPLAY_NAME, user.displayName())
        .with(ProfileCatalogue.ORGANIZATION, user.organization());
  }

  /** Takes the templates of other organisations from a user who has moved. */
  public void leaveForeignTemplates(User user, Owner author) {
    for (StoredDocument profile : tx.get(user.id()).of(DocumentKind.USER_PROFILE)) {
      TemplateLink link = profile.link();
      if (link != null && !find(link.template()).orElseThrow().isUsableIn(user.organization())) {
        save(of(profile).assign(null, author));
      }
    }
  }

  /** Returns whether the document changed. */
  public boolean save(Draft draft) {
    DocumentSelector selector = draft.selector();
    StoredDocument old = tx.get(selector.home()).find(selector).orElse(null);
    boolean changes = old == null || !old.profile().values().equals(draft.values());
    if (changes) {
      ProfileXml.Edited edited =
          staysUnread(old, draft)
              ? standIn(draft)
              : old == null ? create(draft) : edit(old, new UserProfile(draft.values()));
      if (edited.content().length > limits.documentBytes()) {
        throw new Refusal(
            413,
            "the profile of "
                + selector.xui()
                + " would exceed the limit of "
                + limits.documentBytes()
                + " bytes");
      }
      tx.putDocument(selector, edited.content(), edited.profile());
    }
    tx.putLink(selector, draft.link());
    return changes;
  }

  /**
   * Far into a rehearsal, a new profile is neither shown nor stored, and a small one is within any
   * limit.
   */
  private boolean staysUnread(@Nullable StoredDocument old, Draft draft) {
    return old == null
        && tx.isRehearsal()
        && tx.changes().size() > SHOWN_CHANGES
        && model(draft).content.length + growth(model(draft).profile.values(), draft.values())
            <= limits.documentBytes();
  }

  /** At most how many bytes the document gains, even if every character is escaped. */
  private static long growth(Values from, Values to) {
    return to.parameters().stream()
        .filter(one -> !from.get(one).equals(to.get(one)))
        .map(to::get)
        .mapToLong(
            value ->
                MARKUP_BYTES * (value instanceof List<?> list ? list.size() + 1 : 1)
                    + 6L * value.toString().length())
        .sum();
  }

  private ProfileXml.Edited standIn(Draft draft) {
    return new ProfileXml.Edited(model(draft).content, new UserProfile(draft.values()));
  }

  private Model model(Draft draft) {
    Template template = draft.template();
    return models.computeIfAbsent(
        template == null ? "" : template.name(),
        name -> {
          byte[] content =
              ProfileXml.generate(
                  new UserProfile(
                      new Draft(draft.selector(), BLANK.values(), null, Set.of())
                          .assign(template, Owner.PROVIDER)
                          .values()));
          XmlElement root = XmlParser.parse(content).root();
          return new Model(content, root, ProfileXml.parse(root));
        });
  }

  private ProfileXml.Edited create(Draft draft) {
    Model model = model(draft);
    return ProfileXml.edit(
        XmlDocument.of(model.root.standalone()), model.profile, new UserProfile(draft.values()));
  }

  private static ProfileXml.Edited edit(StoredDocument old, UserProfile wanted) {
    XmlDocument tree = XmlParser.parse(old.content());
    // A flag or a number in an element that is there leaves the structure as it was.
    boolean inPlace =
        wanted.values().parameters().stream()
            .filter(one -> !old.profile().get(one).equals(wanted.get(one)))
            .allMatch(
                one ->
                    (wanted.get(one) instanceof Boolean || wanted.get(one) instanceof Integer)
                        && one.location().isIn(tree.root()));
    ProfileXml.Edited edited = ProfileXml.edit(tree, old.profile(), wanted);
    if (!inPlace) {
      Validator.checkStructure(DocumentKind.USER_PROFILE, tree.root());
    }
    return edited;
  }
}
