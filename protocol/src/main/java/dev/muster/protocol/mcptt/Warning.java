package dev.muster.protocol.mcptt;

import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipRefusal;

/** The warning texts of TS 24.379 4.4.2, each with the status that carries it. */
public enum Warning {
  NOT_ALLOWED(403, 100, "function not allowed due to"),
  AUTHORISATION_FAILED(403, 101, "service authorisation failed"),
  USER_UNKNOWN(404, 141, "user unknown to the participating function"),
  TOO_MANY_CLIENTS(486, 164, "maximum number of service authorizations reached");

  private final int status;
  private final int code;
  private final String text;

  Warning(int status, int code, String text) {
    this.status = status;
    this.code = code;
    this.text = text;
  }

  public SipRefusal refusal() {
    return new SipRefusal(status, code + " " + text);
  }

  /** The standard's text stays exact, and the cause follows in a Warning of its own. */
  public SipRefusal refusal(String cause) {
    return this == NOT_ALLOWED
        ? new SipRefusal(status, code + " " + text + " local policy: " + cause)
        : new SipRefusal(
            status,
            code + " " + text,
            Headers.of("Warning", "399 muster " + HeaderValue.quote(cause)));
  }
}
