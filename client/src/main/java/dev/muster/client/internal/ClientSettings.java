package dev.muster.client.internal;

import dev.muster.client.AudioSink;
import dev.muster.client.AudioSource;
import dev.muster.client.Bearer;
import dev.muster.client.internal.storage.Vault;
import dev.muster.core.MigrationProcedure;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** What a builder collected. */
public record ClientSettings(
    URI server,
    String clientId,
    @Nullable SSLContext tls,
    @Nullable String sipProxy,
    @Nullable AudioSink speaker,
    @Nullable Supplier<AudioSource> microphone,
    Clock clock,
    @Nullable Vault vault,
    @Nullable Duration offlinePeriod,
    @Nullable Bearer bearer,
    @Nullable BooleanSupplier network,
    MigrationProcedure procedure,
    @Nullable Gateway gateway) {}
