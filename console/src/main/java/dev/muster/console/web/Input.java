package dev.muster.console.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.multipart.Attribute;
import io.netty.handler.codec.http.multipart.DefaultHttpDataFactory;
import io.netty.handler.codec.http.multipart.FileUpload;
import io.netty.handler.codec.http.multipart.HttpPostMultipartRequestDecoder;
import io.netty.handler.codec.http.multipart.InterfaceHttpData;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The query and form fields of a request. A field can be empty, or come several times. */
public final class Input {
  private final Map<String, List<String>> fields = new LinkedHashMap<>();
  private @Nullable Upload upload;

  /** A file from a form. */
  public record Upload(String name, byte[] content) {}

  Input() {}

  static Input of(Call call) {
    Input input = new Input();
    input.decode(call.query());
    if (call.method().equals("POST")) {
      String type = requireNonNullElse(call.header("Content-Type"), "");
      if (type.startsWith("multipart/form-data")) {
        input.decodeParts(type, call.body());
      } else {
        call.requireType("application/x-www-form-urlencoded");
        input.decode(new String(call.body(), UTF_8));
      }
    }
    return input;
  }

  private void decode(String encoded) {
    try {
      for (String field : encoded.split("&", -1)) {
        String[] pair = field.split("=", 2);
        if (pair.length == 2) {
          add(URLDecoder.decode(pair[0], UTF_8), URLDecoder.decode(pair[1], UTF_8));
        }
      }
    } catch (IllegalArgumentException e) {
      throw Refusal.badRequest("a field has a broken percent-escape");
    }
  }

  private void decodeParts(String type, byte[] body) {
    FullHttpRequest request =
        new DefaultFullHttpRequest(
            HttpVersion.HTTP_1_1, HttpMethod.POST, "/", Unpooled.wrappedBuffer(body));
    request.headers().set("Content-Type", type);
    try {
      HttpPostMultipartRequestDecoder decoder =
          new HttpPostMultipartRequestDecoder(
              new DefaultHttpDataFactory(/* useDisk= */ false), request, UTF_8, 16, -1);
      try {
        for (InterfaceHttpData part : decoder.getBodyHttpDatas()) {
          if (part instanceof FileUpload file) {
            upload = new Upload(file.getFilename(), file.get());
          } else if (part instanceof Attribute field) {
            add(field.getName(), field.getValue());
          }
        }
      } finally {
        decoder.destroy();
      }
    } catch (IOException | DecoderException e) {
      throw Refusal.badRequest("the upload is not a complete form");
    }
  }

  private void add(String name, String value) {
    fields.computeIfAbsent(name, unused -> new ArrayList<>()).add(value);
  }

  public boolean has(String name) {
    return fields.containsKey(name);
  }

  public List<String> all(String name) {
    return fields.getOrDefault(name, List.of());
  }

  /** The last value, exactly as typed; empty if there is none. */
  public String raw(String name) {
    List<String> values = all(name);
    return values.isEmpty() ? "" : values.get(values.size() - 1);
  }

  public String text(String name) {
    return raw(name).strip();
  }

  public boolean is(String name) {
    return text(name).equals("true");
  }

  public Optional<Upload> upload() {
    return Optional.ofNullable(upload).filter(file -> !file.name().isEmpty());
  }
}
