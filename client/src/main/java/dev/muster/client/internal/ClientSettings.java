package dev.muster.client.internal;

import dev.muster.client.AudioSink;
import java.net.URI;
import java.time.Clock;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** What a builder collected. */
public record ClientSettings(
    URI server,
    String clientId,
    @Nullable SSLContext tls,
    @Nullable String sipProxy,
    @Nullable AudioSink speaker,
    Clock clock) {}
