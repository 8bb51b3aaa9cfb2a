package dev.muster.console.form;

import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;

/** A page that edits one thing. A refused save shows it again, with all that was typed. */
public interface Editor {
  Draft load(Request request);

  Reply show(Request request, Draft draft);

  Reply save(Request request, Draft draft);

  default void mount(Site site, String path) {
    site.get(path, this::open);
    site.post(path, this::submit);
  }

  default Reply open(Request request) {
    return show(request, load(request));
  }

  private Reply submit(Request request) {
    Draft draft = typed(request);
    try {
      if (!draft.theirs().isEmpty()) {
        throw new Refusal(412, "somebody else changed this while you were editing");
      }
      return save(request, draft);
    } catch (Refusal refusal) {
      return show(request.refused(refusal), refusal.status() == 412 ? typed(request) : draft);
    }
  }

  private Draft typed(Request request) {
    return load(request).typed(request.input(), (picker, text) -> id(request, picker, text));
  }

  /** Where an ID belongs, the name of a user or group does too. */
  private static String id(Request request, String picker, String text) {
    if (!picker.endsWith("-ids") || !Addresses.NAME.matcher(text).matches()) {
      return text;
    }
    boolean user = picker.equals("user-ids");
    return request
        .api()
        .find(Link.api(user ? "users" : "groups", text))
        .map(found -> found.text(user ? "mcpttId" : "id"))
        .orElse(text);
  }
}
