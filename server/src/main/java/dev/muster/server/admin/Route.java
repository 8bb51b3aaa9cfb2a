package dev.muster.server.admin;

import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** One route of the API. A step of its path that begins with a colon is a parameter. */
record Route(String method, List<String> steps, Handler handler) {
  /** It asks for the caller if it needs one. */
  interface Handler {
    CompletableFuture<Reply> handle(Supplier<Caller> caller, Call call);
  }

  /** The parameters of the path, if this is its route. */
  Optional<Map<String, String>> match(String wantedMethod, List<String> path) {
    if (!method.equals(wantedMethod) || path.size() != steps.size()) {
      return Optional.empty();
    }
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i < path.size(); i++) {
      if (steps.get(i).startsWith(":") && !path.get(i).isEmpty()) {
        values.put(steps.get(i).substring(1), path.get(i));
      } else if (!steps.get(i).equals(path.get(i))) {
        return Optional.empty();
      }
    }
    return Optional.of(values);
  }

  CompletableFuture<Reply> answer(Supplier<Caller> caller, Call call) {
    return refusing(() -> handler.handle(caller, call))
        .thenApply(reply -> reply.with("Cache-Control", "no-store"));
  }

  /** Turns what is wrong with a value or a document into a refusal. */
  static CompletableFuture<Reply> refusing(Supplier<CompletableFuture<Reply>> answer) {
    try {
      return answer.get();
    } catch (InvalidValueException e) {
      throw Refusal.badRequest(String.valueOf(e.getMessage()));
    } catch (InvalidDocumentException e) {
      throw Refusal.conflict(e.findings().get(0).message());
    }
  }
}
