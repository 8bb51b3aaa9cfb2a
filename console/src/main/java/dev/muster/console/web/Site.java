package dev.muster.console.web;

import dev.muster.core.Secrets;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.portal.Portal;
import io.vertx.core.Context;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.ext.web.RoutingContext;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Routes to pages. Every request passes the checks here before its page sees it. */
public final class Site {
  /** The path parameter that holds the whole path, still encoded. */
  static final String PATH = "";

  private static final int OPEN_FORM_BYTES = 16 << 10;
  private static final int FORM_BYTES = 16 << 20;
  private static final int UPLOADS_AT_ONCE = 2;

  final Portal portal;
  final Guard guard;
  final Shelf<Notice> notices;
  private final Endpoints pages;
  private final Semaphore uploads = new Semaphore(UPLOADS_AT_ONCE);

  /** Answers one route. */
  public interface Page {
    Reply answer(Request request);
  }

  public Site(Portal portal) {
    this.portal = portal;
    guard = new Guard(portal.addresses().base());
    notices = new Shelf<>(portal.clock(), Duration.ofMinutes(5), 10_000, notice -> 1);
    pages = new Endpoints(portal.workers(), OPEN_FORM_BYTES, Site::bareRefusal);
    portal.router().get(Link.ROOT + "/assets/:name").handler(pages.route(Assets::serve));
    portal.router().getWithRegex("/").handler(pages.route(call -> redirect(Link.ROOT)));
  }

  public Clock clock() {
    return portal.clock();
  }

  /** A page for those who have signed in. */
  public void get(String path, Page page) {
    portal.router().get(Link.ROOT + path).handler(route(pages, call -> signedIn(call, page)));
  }

  public void post(String path, Page action) {
    post(path, action, pages.upTo(FORM_BYTES), this::admit);
  }

  /** An action whose refusal shows {@code form} again, with the cause and with what was typed. */
  public void post(String path, Page action, Page form) {
    post(path, orElse(action, form));
  }

  /** An action that hashes a password. */
  public void postPassword(String path, Page action, Page form) {
    post(path, orElse(action, form), logins(), this::admit);
  }

  /** An action that takes a large file, and so only from an administrator. */
  public void upload(String path, int maxBytes, Page action, Page form) {
    post(path, orElse(action, form), pages.upTo(maxBytes + OPEN_FORM_BYTES), this::admitUpload);
  }

  /** A form that needs no session, and whose action hashes a password. */
  public void open(String path, Page form, Page action) {
    portal.router().get(Link.ROOT + path).handler(route(pages, call -> anonymous(call, form)));
    portal
        .router()
        .post(Link.ROOT + path)
        .handler(route(logins(), call -> anonymous(call, orElse(action, form))));
  }

  /** Goes after all other routes. */
  public void refuseTheRest() {
    get(
        "/*",
        request -> {
          throw Refusal.notFound("there is no such page");
        });
  }

  private static Handler<RoutingContext> route(Endpoints reader, Function<Call, Reply> handler) {
    return context -> {
      Map<String, String> parameters = new HashMap<>(context.pathParams());
      parameters.put(PATH, context.normalizedPath());
      reader.serve(context.request(), parameters, handler);
    };
  }

  private Endpoints logins() {
    return new Endpoints(portal.logins(), OPEN_FORM_BYTES, Site::bareRefusal);
  }

  private static Page orElse(Page action, Page form) {
    return request -> {
      try {
        return action.answer(request);
      } catch (Refusal refusal) {
        return form.answer(request.refused(refusal));
      }
    };
  }

  /** The body waits unread until {@code gate} has let its sender in. */
  private void post(String path, Page action, Endpoints reader, Consumer<RoutingContext> gate) {
    portal
        .router()
        .post(Link.ROOT + path)
        .handler(context -> hold(context, gate))
        .handler(route(reader, call -> signedIn(call, action)));
  }

  private void hold(RoutingContext context, Consumer<RoutingContext> gate) {
    Context loop = Vertx.currentContext();
    context.request().pause();
    Consumer<RuntimeException> refuse =
        cause -> {
          pages.refuse(context.request(), cause);
          context.request().resume();
        };
    try {
      portal
          .workers()
          .execute(
              () -> {
                try {
                  gate.accept(context);
                  loop.runOnContext(unused -> context.next());
                } catch (RuntimeException cause) {
                  loop.runOnContext(unused -> refuse.accept(cause));
                }
              });
    } catch (Refusal busy) {
      refuse.accept(busy);
    }
  }

  private Caller admit(RoutingContext context) {
    guard.checkOrigin(context.request().headers());
    return caller(Guard.cookie(context.request().headers(), guard.sessionCookie))
        .orElseThrow(() -> new Refusal(401, "your session has ended, so nothing was done"));
  }

  private void admitUpload(RoutingContext context) {
    Caller caller = admit(context);
    if (!caller.administers(caller.user().organization())) {
      throw caller.notYours();
    }
    if (!uploads.tryAcquire()) {
      throw Refusal.unavailable("other files are being uploaded; try again in a moment");
    }
    AtomicBoolean held = new AtomicBoolean(true);
    Runnable release = () -> uploads.release(held.getAndSet(false) ? 1 : 0);
    context.addEndHandler(unused -> release.run());
    if (context.response().closed()) {
      release.run();
    }
  }

  private Optional<Caller> caller(String secret) {
    return secret.isEmpty() ? Optional.empty() : portal.sessions().caller(secret);
  }

  private Reply signedIn(Call call, Page page) {
    String secret = Guard.cookie(call.headers(), guard.sessionCookie);
    Caller caller = caller(secret).orElse(null);
    if (caller != null) {
      return answer(call, caller, secret, page);
    }
    if (!call.method().equals("GET") || call.header("HX-Request") != null) {
      throw new Refusal(401, "your session has ended");
    }
    String here = call.path(PATH) + (call.query().isEmpty() ? "" : "?" + call.query());
    return Guard.protect(
        redirect(Link.page("sign-in").with("next", here.equals(Link.ROOT) ? "" : here).toString()));
  }

  private Reply anonymous(Call call, Page page) {
    String secret = Guard.cookie(call.headers(), guard.formCookie);
    if (!secret.isEmpty() || call.method().equals("POST")) {
      return answer(call, null, secret, page);
    }
    String fresh = Secrets.randomToken();
    return guard.setCookie(answer(call, null, fresh, page), guard.formCookie, fresh);
  }

  private Reply answer(Call call, @Nullable Caller caller, String secret, Page page) {
    Request request = new Request(this, call, Input.of(call), caller, secret, null);
    try {
      if (call.method().equals("POST")) {
        guard.checkOrigin(call.headers());
        Guard.checkToken(secret, request.input());
      }
      return Guard.protect(page.answer(request));
    } catch (Refusal refusal) {
      return Guard.protect(
          caller == null ? refusalPage(refusal) : request.refused(refusal).page("refused"));
    }
  }

  static Reply redirect(String location) {
    return Reply.empty(303).with("Location", location);
  }

  private static Reply bareRefusal(Refusal refusal) {
    return Guard.protect(refusalPage(refusal));
  }

  private static Reply refusalPage(Refusal refusal) {
    return Views.render(refusal.status(), "stopped", Json.object("refusal", refusal))
        .with(refusal.headers());
  }
}
