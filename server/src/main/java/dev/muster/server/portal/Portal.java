package dev.muster.server.portal;

import dev.muster.server.base.Addresses;
import dev.muster.server.identity.PageSessions;
import io.vertx.ext.web.Router;
import java.time.Clock;
import java.util.concurrent.Executor;

/**
 * All that pages need of a system. They act only through its API, and so have no right of their
 * own.
 *
 * @param logins for work that hashes a password
 */
public record Portal(
    Router router,
    Executor workers,
    Executor logins,
    Addresses addresses,
    Clock clock,
    PageSessions sessions,
    LocalApi api,
    Premises premises) {}
