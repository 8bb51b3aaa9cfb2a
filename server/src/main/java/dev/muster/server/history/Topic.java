package dev.muster.server.history;

import dev.muster.core.McService;
import dev.muster.core.document.DocumentKind;
import dev.muster.server.store.Change;
import java.util.List;
import java.util.stream.Stream;

/** What the history can be filtered by. */
enum Topic {
  ACCOUNT,
  PROFILE,
  GROUP,
  TEMPLATE,
  CONFIGURATION,
  DEVICE,
  PARTNER,
  MIGRATION,
  POWER;

  /** As {@link Change#kind} has them. */
  List<String> kinds() {
    return switch (this) {
      case ACCOUNT -> List.of(Change.ACCOUNT);
      case PROFILE ->
          Stream.concat(
                  Stream.of(Change.LINK),
                  Stream.of(McService.values())
                      .map(service -> DocumentKind.profileOf(service).auid()))
              .toList();
      case GROUP -> List.of(DocumentKind.GROUP.auid());
      case CONFIGURATION ->
          Stream.of(DocumentKind.SERVICE, DocumentKind.UE, DocumentKind.UE_INITIAL)
              .map(DocumentKind::auid)
              .toList();
      case TEMPLATE -> List.of(Change.TEMPLATE);
      case DEVICE -> List.of(Change.DEVICE);
      case PARTNER -> List.of(Change.PARTNER);
      case MIGRATION -> List.of(Change.MIGRATION);
      case POWER -> List.of(Change.POWER);
    };
  }
}
