package dev.muster.protocol.sip;

import dev.muster.core.policy.Denial;
import dev.muster.core.policy.Warning;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Ends the handling of a request with a final response that names the cause in Warning. */
public final class SipRefusal extends RuntimeException {
  private final int status;
  private final List<String> warnings;
  private final Headers headers;
  private @Nullable Body body;

  public SipRefusal(int status, String cause) {
    this(status, cause, Headers.NONE);
  }

  public SipRefusal(int status, String cause, Headers headers) {
    this(status, List.of(cause), headers);
  }

  public SipRefusal(Denial denial) {
    this(denial.warning().status(), warnings(denial), Headers.NONE);
  }

  /** With no warnings, it gives no cause. */
  public SipRefusal(int status, List<String> warnings, Headers headers) {
    super(String.join("; ", warnings), null, false, false);
    this.status = status;
    this.warnings = warnings;
    this.headers = headers;
  }

  /** Throws the denial, if there is one. */
  public static void check(Optional<Denial> denial) {
    if (denial.isPresent()) {
      throw new SipRefusal(denial.get());
    }
  }

  /** The same, with a body in the response. */
  public static void check(Optional<Denial> denial, Supplier<Body> body) {
    if (denial.isPresent()) {
      SipRefusal refusal = new SipRefusal(denial.get());
      refusal.body = body.get();
      throw refusal;
    }
  }

  /** The standard's text stays exact, and the cause follows in a Warning of its own. */
  public static List<String> warnings(Denial denial) {
    Warning warning = denial.warning();
    return List.of(
        warning == Warning.NOT_ALLOWED ? warning.text() + " local policy" : warning.text(),
        denial.explanation());
  }

  public int status() {
    return status;
  }

  public List<String> warnings() {
    return warnings;
  }

  /** The response, apart from its warnings. */
  SipResponse toResponse() {
    SipResponse response = SipResponse.of(status).with(headers);
    return body == null ? response : response.with(body);
  }
}
