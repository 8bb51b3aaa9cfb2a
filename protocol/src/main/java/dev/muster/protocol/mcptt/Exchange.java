package dev.muster.protocol.mcptt;

import java.util.Arrays;
import java.util.Optional;

/**
 * A MESSAGE from one user to another, which a second MESSAGE answers (TS 24.379 10.1.4, 11.1.5).
 */
public enum Exchange {
  CALL_BACK("private-call-call-back"),
  CALL_BACK_CANCEL("private-call-call-back-cancel"),
  GROUP_SELECTION("group-selection-change");

  public static final String SUCCESS = "success";
  public static final String FAIL = "fail";

  private final String stem;

  Exchange(String stem) {
    this.stem = stem;
  }

  public McpttInfo request() {
    return McpttInfo.EMPTY.with(McpttInfo.Field.REQUEST_TYPE, stem + "-request");
  }

  public McpttInfo response() {
    return McpttInfo.EMPTY.with(McpttInfo.Field.RESPONSE_TYPE, stem + "-response");
  }

  public static Optional<Exchange> requestedIn(McpttInfo info) {
    return find(info.get(McpttInfo.Field.REQUEST_TYPE), "-request");
  }

  public static Optional<Exchange> answeredIn(McpttInfo info) {
    return find(info.get(McpttInfo.Field.RESPONSE_TYPE), "-response");
  }

  private static Optional<Exchange> find(Optional<String> type, String suffix) {
    return Arrays.stream(values())
        .filter(one -> type.equals(Optional.of(one.stem + suffix)))
        .findFirst();
  }
}
