package dev.muster.server.admin;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.LmrTechnology;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.Documents;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.keys.Kms;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The one place where LMR secrets come in clear. They are encrypted for their user before the write
 * begins.
 */
public record LmrRoutes(AdminApi api, Store store, Documents documents, Kms kms) {
  private static final String IDENTITY = EntryFields.LMR_IDENTITY.key();
  private static final String UKEK = EntryFields.LMR_UKEK.key();

  public void mount() {
    api.add(HttpMethod.POST, "/users/:name/profiles/:index/lmr-keys", this::add);
  }

  private Reply add(Caller caller, Call call) {
    User user = api.user(caller, call);
    caller.authorOver(user);
    StoredDocument stored = ProfileRoutes.stored(store.homes(), user, call);
    if (kms.isForeign(stored.profile())) {
      throw Refusal.conflict(
          "the user has another KMS (kms-uri), for which this server cannot encrypt");
    }
    Values entry =
        entryOf(
            Fields.of(
                call.json(),
                ProfileCatalogue.LMR_KEYS.fields().stream().map(Parameter::key).toList()),
            user.id());
    Documents.Written written =
        documents.write(
            caller,
            DocumentKind.USER_PROFILE,
            stored.selector(),
            call.precondition(),
            (current, tx) -> {
              StoredDocument now = ProfileRoutes.stored(tx, user, call);
              List<Values> entries =
                  Stream.concat(
                          now.profile().get(ProfileCatalogue.LMR_KEYS).stream()
                              .filter(other -> !isSame(entry, other)),
                          Stream.of(entry))
                      .toList();
              return ProfileXml.update(
                  now.content(), now.profile().with(ProfileCatalogue.LMR_KEYS, entries));
            });
    return Reply.json(200, entry.toJson()).withEtag(requireNonNull(written.document()).etag());
  }

  private static boolean isSame(Values one, Values other) {
    return Stream.of(EntryFields.LMR_TECHNOLOGY, EntryFields.LMR_ENTITY_IDENTITY)
        .allMatch(field -> one.get(field).equalsIgnoreCase(other.get(field)));
  }

  private Values entryOf(Fields fields, McpttId user) {
    String name = fields.required(EntryFields.LMR_TECHNOLOGY.key());
    LmrTechnology technology =
        LmrTechnology.named(name)
            .orElseThrow(
                () ->
                    Refusal.badRequest(
                        "technology must be P25 or TETRA, not " + Words.quote(name)));
    fields.required(EntryFields.LMR_ENTITY_IDENTITY.key());
    String identity = secret(fields, IDENTITY);
    String ukek = secret(fields, UKEK);
    technology.checkIdentity(IDENTITY, identity);
    technology.checkKey(ukek);
    Map<Object, Object> open = new HashMap<>(fields.json());
    open.keySet().removeAll(List.of(IDENTITY, UKEK));
    Values entry =
        ProfileCatalogue.LMR_KEYS
            .type()
            .fromJson(ProfileCatalogue.LMR_KEYS.key(), List.of(open))
            .get(0);
    LmrTechnology.check(entry);
    return entry
        .with(EntryFields.LMR_TECHNOLOGY, technology.name())
        .with(EntryFields.LMR_IDENTITY, kms.seal(IDENTITY, identity, user))
        .with(EntryFields.LMR_UKEK, kms.seal(UKEK, ukek.toUpperCase(Locale.ROOT), user));
  }

  private static String secret(Fields fields, String key) {
    return fields.secret(key).orElseThrow(() -> Refusal.badRequest(key + " is missing")).strip();
  }
}
