package dev.muster.server.store;

import java.util.List;
import java.util.Set;

/** What one transaction changed: the homes as they are now, and the sessions it revoked. */
public record Commit(List<HomeDirectory> homes, Set<String> revokedSessions) {}
