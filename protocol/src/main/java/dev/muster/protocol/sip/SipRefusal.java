package dev.muster.protocol.sip;

/** Ends the handling of a request with a final response that names the cause in Warning. */
public final class SipRefusal extends RuntimeException {
  private final int status;
  private final Headers headers;

  public SipRefusal(int status, String cause) {
    this(status, cause, Headers.NONE);
  }

  public SipRefusal(int status, String cause, Headers headers) {
    super(cause, null, false, false);
    this.status = status;
    this.headers = headers;
  }

  public int status() {
    return status;
  }

  /** Further headers of the response. */
  public Headers headers() {
    return headers;
  }
}
