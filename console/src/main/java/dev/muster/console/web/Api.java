package dev.muster.console.web;

import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.portal.LocalApi;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The administration API, as one caller. What it refuses is thrown as a {@link Refusal}. */
public final class Api {
  private final LocalApi local;
  private final @Nullable Caller caller;
  private final String address;
  private final Map<String, String> headers;

  Api(LocalApi local, @Nullable Caller caller, String address, Map<String, String> headers) {
    this.local = local;
    this.caller = caller;
    this.address = address;
    this.headers = headers;
  }

  /** An answer with the revision that it shows, or with an empty one if it has none. */
  public record Tagged(Data data, String etag) {}

  public Api with(String header, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(header, value);
    return new Api(local, caller, address, more);
  }

  public Api ifMatch(String etag) {
    return with("If-Match", etag);
  }

  public Api creating() {
    return with("If-None-Match", "*");
  }

  public Data get(Link target) {
    return read(target).data();
  }

  public Tagged read(Link target) {
    return tagged(download(target));
  }

  /** Empty if there is no such thing, or none that the caller may see. */
  public Optional<Data> find(Link target) {
    try {
      return Optional.of(get(target));
    } catch (Refusal refusal) {
      if (refusal.status() >= 500) {
        throw refusal;
      }
      return Optional.empty();
    }
  }

  public Reply download(Link target) {
    return send("GET", target, new byte[0]);
  }

  public Tagged put(Link target, Map<String, ?> body) {
    return json("PUT", target, body);
  }

  public Tagged patch(Link target, Map<String, ?> body) {
    return json("PATCH", target, body);
  }

  /** A report that lists errors is returned, not thrown. */
  public Data post(Link target, Map<String, ?> body) {
    return json("POST", target, body).data();
  }

  public Data post(Link target, byte[] body) {
    return tagged(send("POST", target, body)).data();
  }

  public Data post(Link target) {
    return post(target, new byte[0]);
  }

  public void delete(Link target) {
    send("DELETE", target, new byte[0]);
  }

  private Tagged json(String method, Link target, Map<String, ?> body) {
    return tagged(with("Content-Type", "application/json").send(method, target, Json.write(body)));
  }

  private Reply send(String method, Link target, byte[] body) {
    Reply reply = local.send(caller, method, target.toString(), headers, body, address);
    if (reply.status() >= 400) {
      Data problem = tagged(reply).data();
      if (problem.items("errors").isEmpty()) {
        throw new Refusal(reply.status(), problem.text("detail"));
      }
    }
    return reply;
  }

  private static Tagged tagged(Reply reply) {
    return new Tagged(Data.parse("the API's answer", reply.body()), header(reply, "ETag"));
  }

  /** Empty if the reply has none. */
  public static String header(Reply reply, String name) {
    return reply.headers().stream()
        .filter(header -> header.getKey().equalsIgnoreCase(name))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse("");
  }
}
