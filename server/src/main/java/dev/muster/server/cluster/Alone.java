package dev.muster.server.cluster;

import static java.util.Objects.requireNonNull;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.MediaPath;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Forwarder;
import dev.muster.server.identity.MasterKey;
import dev.muster.server.store.Checkpoints;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A system of one process, which is always in control. */
public final class Alone implements LocalNode {
  private @Nullable CallServer callServer;

  @Override
  public Checkpoints checkpoints() {
    return Checkpoints.NONE;
  }

  @Override
  public Forwarder forwarder() {
    return Forwarder.NONE;
  }

  @Override
  public Flow.Listener front(CallServer server, String publicHost) {
    callServer = server;
    return server.endpoint();
  }

  @Override
  public <T extends Record> Consumer<T> share(Class<T> type, Consumer<T> receiver) {
    return news -> {};
  }

  @Override
  public void start(Addresses addresses, MasterKey master) {
    requireNonNull(callServer).assume(Map.of()).join();
  }

  @Override
  public boolean isOwn(Flow flow) {
    return true;
  }

  @Override
  public boolean isInControl() {
    return true;
  }

  @Override
  public boolean servesCalls() {
    return true;
  }

  @Override
  public Optional<String> trouble() {
    return Optional.empty();
  }

  @Override
  public List<Member> members() {
    return List.of();
  }

  @Override
  public Optional<MediaPath> mediaPath() {
    return Optional.empty();
  }

  @Override
  public void forget(String name) {
    throw Refusal.notFound("a system on SQLite has no nodes");
  }

  @Override
  public void takeNoMore() {}

  @Override
  public void close() {}
}
