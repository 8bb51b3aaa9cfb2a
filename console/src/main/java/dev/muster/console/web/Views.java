package dev.muster.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.server.http.Reply;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Renders the templates, which the build has compiled. They escape all that they are given. */
public final class Views {
  private static final TemplateEngine ENGINE = TemplateEngine.createPrecompiled(ContentType.Html);

  private Views() {}

  public static Reply render(
      int status, String template, Map<String, @Nullable Object> parameters) {
    StringOutput html = new StringOutput();
    ENGINE.render(template + ".jte", parameters, html);
    return Reply.of(status, "text/html; charset=utf-8", html.toString().getBytes(UTF_8));
  }
}
