package dev.muster.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.crypto.DeviceCard;
import dev.muster.protocol.crypto.SealingKey;
import dev.muster.protocol.xcap.DocumentSet;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.groups.GroupAccess;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Bundles;
import dev.muster.server.identity.Caller;
import dev.muster.server.identity.Passwords;
import dev.muster.server.store.Device;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code users/{name}/bundles} and {@code users/{name}/enrolments}: what a device needs with no
 * network, for a user who signs in on it or for when nobody has.
 */
public record BundleRoutes(AdminApi api, Store store, Resolver resolver, Bundles bundles) {
  private static final Duration LIFETIME = Duration.ofDays(7);

  public void mount() {
    api.add(HttpMethod.POST, "/users/:name/bundles", this::provision);
    api.add(HttpMethod.POST, "/users/:name/enrolments", this::enrol);
  }

  /**
   * Its documents are sealed under the password's hash, which the device works out from the
   * password.
   */
  private Reply provision(Caller caller, Call call) {
    return write(
        caller,
        call,
        Fields.of(call.json(), List.of("device", "lifetime")),
        "an offline bundle",
        (tx, user, device) -> {
          Passwords.Hash hash =
              Passwords.parse(user.passwordHash())
                  .orElseThrow(() -> Refusal.conflict(user + " has no password"));
          byte[] snapshot = Json.write(Json.object("documents", documents(tx, user, device)));
          return Json.object(
              "name", user.name(),
              "recipe", hash.recipe().toString(),
              "snapshot", new SealingKey(hash.bytes(), DeviceCard.SIGN_IN_PURPOSE).seal(snapshot));
        });
  }

  private Reply enrol(Caller caller, Call call) {
    Fields fields = Fields.of(call.json(), List.of("device", "lifetime", "profile"));
    return write(
        caller,
        call,
        fields,
        "the enrolment of a device",
        (tx, user, device) -> {
          setDefaultProfile(tx, caller, user, device, fields.json().get("profile"));
          return Json.object(
              "snapshot",
              Json.write(
                  Json.object(
                      "documents",
                      documents(tx, user, device),
                      "refreshToken",
                      bundles.enrol(tx, user, device))));
        });
  }

  private interface Content {
    Map<String, @Nullable Object> of(Transaction tx, User user, DeviceCard device);
  }

  private Reply write(Caller caller, Call call, Fields fields, String act, Content content) {
    McpttId id = api.user(caller, call).id();
    DeviceCard device =
        Optional.ofNullable(fields.json().get("device"))
            .flatMap(card -> DeviceCard.parse(card.toString()))
            .orElseThrow(
                () ->
                    Refusal.badRequest(
                        "device must be the card that the device shows, whole and unchanged"));
    Duration lifetime =
        Scalar.duration(LIFETIME)
            .fromJson(
                "lifetime", requireNonNullElse(fields.json().get("lifetime"), LIFETIME.toString()));
    if (lifetime.toSeconds() == 0) {
      throw Refusal.badRequest("lifetime must be a second or more");
    }
    return store.write(
        caller.user().name(),
        tx -> {
          User user = AdminApi.current(tx, id);
          Accounts.checkReach(caller, user);
          if (user.isVisitor()) {
            throw Refusal.conflict("a visitor gets bundles from their primary system");
          }
          if (user.status() != ServiceStatus.ENABLED
              || tx.tables()
                      .devices()
                      .disabled()
                      .of(new Device(user.organization(), device.clientId()))
                  != ServiceStatus.ENABLED) {
            throw Refusal.conflict("the user or the device is disabled");
          }
          Map<String, @Nullable Object> json = content.of(tx, user, device);
          json.put("user", id.toString());
          tx.record(
              PowerUse.over(id, caller.user(), act).with("device", device.clientId()), tx.now());
          try {
            return Reply.json(
                201,
                Json.object(
                    "bundle",
                    bundles.sign(device, Json.write(json), tx.now(), lifetime),
                    "expires",
                    tx.now().plus(lifetime).toString()));
          } catch (IllegalArgumentException e) {
            throw Refusal.badRequest(String.valueOf(e.getMessage()));
          }
        });
  }

  /**
   * The UE gets an initial configuration of its own, unless the one that it has says so already.
   */
  private void setDefaultProfile(
      Transaction tx, Caller caller, User user, DeviceCard device, @Nullable Object wanted) {
    UserProfile profile =
        tx.get(user.id()).profiles().stream()
            .filter(
                one ->
                    one.isEnabled()
                        && (wanted == null ? one.isPreSelected() : wanted.equals(one.index())))
            .findFirst()
            .orElseThrow(
                () ->
                    Refusal.conflict(
                        user
                            + " has no enabled profile "
                            + Words.quote(requireNonNullElse(wanted, "that is pre-selected"))));
    String ue = Device.key(device.clientId());
    if (resolver
        .defaultProfile(ue, tx)
        .equals(
            Optional.of(new UeInitialConfiguration.DefaultProfile(user.id(), profile.index())))) {
      return;
    }
    if (caller.role() != Role.PROVIDER_ADMINISTRATOR) {
      throw Refusal.forbidden(
          "the default profile is in the UE initial configuration, which belongs to the service provider");
    }
    StoredDocument served = resolver.initialDocument(ue, tx);
    XmlDocument document = XmlParser.parse(served.content());
    XmlElement root = document.root();
    root.find("Default-user-profile")
        .orElseGet(() -> root.add("Default-user-profile"))
        .setAttribute("User-ID", user.id().toString())
        .setAttribute("user-profile-index", Integer.toString(profile.index()));
    tx.putDocument(served.selector(), document.toBytes());
  }

  /** What the user could fetch: the profiles, their groups, and the UE's initial configuration. */
  private String documents(Transaction tx, User user, DeviceCard device) {
    HomeDirectory home = tx.get(user.id());
    Caller reader = new Caller(user, "", Set.of());
    Stream<DocumentSet.Member> groups =
        home.profiles().stream()
            .flatMap(
                profile ->
                    Stream.concat(profile.groups().stream(), profile.offNetworkGroups().stream()))
            .distinct()
            .flatMap(group -> tx.get(group).of(DocumentKind.GROUP).stream())
            .filter(document -> GroupAccess.canSee(reader, document.group()))
            .map(document -> member(document, GroupAccess.content(reader, document)));
    Stream<DocumentSet.Member> own =
        Stream.concat(
                home.of(DocumentKind.USER_PROFILE).stream(),
                Stream.of(resolver.initialDocument(Device.key(device.clientId()), tx)))
            .map(document -> member(document, document.content()));
    return new String(new DocumentSet(Stream.concat(own, groups).toList()).toBytes(), UTF_8);
  }

  private static DocumentSet.Member member(StoredDocument document, byte[] content) {
    return new DocumentSet.Member(
        document.selector().toString(), document.etag(), XmlParser.parse(content).root());
  }
}
