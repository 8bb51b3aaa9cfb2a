package dev.muster.console.web;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Percent;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Role;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A request for a page: who asks, what they sent, and the ways to answer. */
public final class Request {
  private final Site site;
  private final Call call;
  private final Input input;
  private final @Nullable Caller caller;
  private final String secret;
  private final @Nullable Refusal refusal;

  Request(
      Site site,
      Call call,
      Input input,
      @Nullable Caller caller,
      String secret,
      @Nullable Refusal refusal) {
    this.site = site;
    this.call = call;
    this.input = input;
    this.caller = caller;
    this.secret = secret;
    this.refusal = refusal;
  }

  public Api api() {
    return new Api(site.portal.api(), caller, call.address(), Map.of());
  }

  public Input input() {
    return input;
  }

  /** A query or form field. */
  public String text(String name) {
    return input.text(name);
  }

  public String path(String name) {
    return call.path(name);
  }

  /** This page, without its query. */
  public Link here() {
    return Link.at(call.path(Site.PATH));
  }

  public Addresses addresses() {
    return site.portal.addresses();
  }

  /** An ID of this domain as the name that it was made from. Any other stays as it is. */
  public String nameOf(String id) {
    String end = "@" + addresses().domain();
    return id.matches("sip:([^%]|%\\p{XDigit}{2}){1,255}") && id.endsWith(end)
        ? Optional.of(Percent.decode(id.substring(4, id.length() - end.length())))
            .filter(Addresses.NAME.asMatchPredicate())
            .orElse(id)
        : id;
  }

  public Caller caller() {
    return requireNonNull(caller);
  }

  // These choose which controls a page shows. The API decides what is allowed.

  public boolean oversees() {
    return caller().role() != Role.USER;
  }

  public boolean writes() {
    return oversees() && caller().role() != Role.AUDITOR;
  }

  public boolean isProvider() {
    return caller().role() == Role.PROVIDER_ADMINISTRATOR;
  }

  public boolean seesAll() {
    return caller().organizationLimit() == null;
  }

  /** What each form must carry as {@code csrf}. It also tells one session from another. */
  public String token() {
    return Guard.token(secret);
  }

  /** The same request, for a page that tells why it was refused. */
  public Request refused(Refusal cause) {
    return new Request(site, call, input, caller, secret, cause);
  }

  public int status() {
    return refusal == null ? 200 : refusal.status();
  }

  /** Empty unless the request was refused. */
  public String problem() {
    return refusal == null ? "" : refusal.reason();
  }

  /** Only the first page that asks gets it. */
  public Optional<Notice> takeNotice() {
    return site.notices.take(token());
  }

  /** Renders a template, which gets this request as {@code r}. */
  public Reply page(String template, @Nullable Object... namesAndValues) {
    Map<String, @Nullable Object> parameters = Json.object(namesAndValues);
    parameters.put("r", this);
    return Views.render(status(), template, parameters)
        .with(refusal == null ? Map.of() : refusal.headers());
  }

  public Reply redirect(Link next) {
    return Site.redirect(next.toString());
  }

  public Reply done(Link next, String notice) {
    return done(next, new Notice(notice, Data.NONE));
  }

  public Reply done(Link next, Notice notice) {
    site.notices.put(token(), notice);
    return redirect(next);
  }

  /** Asks first, and runs the action once the same request comes again, confirmed. */
  public Reply confirm(String question, String effect, Link back, Supplier<Reply> action) {
    if (input.is("confirmed")) {
      return action.get();
    }
    return page(
        "confirm", "question", question, "effect", effect, "back", back, "query", call.query());
  }

  /** Starts a session, and goes on to {@code next} if that is a page of the console. */
  public Reply signIn(String name, String password, String next) {
    String session = site.portal.sessions().signIn(name, password, call.address());
    boolean ours = next.matches(Link.ROOT + "(/[\\w%:@+~-][\\w%:@+~.-]*){0,8}(\\?[!-~]*)?");
    return site.guard.setCookie(
        Site.redirect(ours ? next : Link.ROOT), site.guard.sessionCookie, session);
  }

  public Reply signOut(Link next) {
    site.portal.sessions().signOut(secret);
    return site.guard.setCookie(redirect(next), site.guard.sessionCookie, "");
  }
}
