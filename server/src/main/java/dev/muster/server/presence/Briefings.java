package dev.muster.server.presence;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.protocol.net.Scheduler;
import dev.muster.server.base.Json;
import dev.muster.server.store.Checkpoints;
import dev.muster.server.store.Kept;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each client told of what stands and concerns it, such as an open alert. The first telling,
 * a late affiliate, a reconnection and a restart are all one case: the client has not been told
 * yet.
 */
public final class Briefings {
  private static final Duration TRY_AGAIN = Duration.ofSeconds(5);

  /**
   * Something that stands. A notice that differs from the one told under its subject is told again.
   */
  public interface Notice {
    Object subject();

    Messenger.Letter opening(Binding client);

    /** {@code by} is null if no user ended it. */
    Messenger.Letter closing(Binding client, @Nullable McpttId by);
  }

  private static final class Told {
    final Map<Object, Notice> notices = new HashMap<>();

    /** What was told over an earlier link may be forgotten, and must still be withdrawn. */
    final Map<Object, Binding.Link> links = new HashMap<>();
  }

  private final Messenger messenger;
  private final Scheduler scheduler;
  private final Checkpoints checkpoints;
  private final List<Function<Binding, Stream<? extends Notice>>> sources = new ArrayList<>();
  private final Map<Binding, Told> told = new HashMap<>();
  private final Index<Object, Binding> bySubject = new Index<>();

  public Briefings(
      Messenger messenger,
      Scheduler scheduler,
      Affiliations affiliations,
      Checkpoints checkpoints) {
    this.checkpoints = checkpoints;
    this.messenger = messenger;
    this.scheduler = scheduler;
    affiliations.onChange(this::brief);
  }

  /** The source gives the notices that concern a client now. */
  public void from(Function<Binding, Stream<? extends Notice>> source) {
    sources.add(source);
  }

  public void brief(Binding client) {
    if (!client.isBound()) {
      Optional.ofNullable(told.remove(client))
          .ifPresent(
              all -> all.notices.keySet().forEach(subject -> bySubject.remove(subject, client)));
      save(client);
    } else if (client.link().flow().isOpen()) {
      sources.forEach(source -> source.apply(client).forEach(notice -> tell(client, notice)));
    }
  }

  private void tell(Binding client, Notice notice) {
    Told known = told.computeIfAbsent(client, unused -> new Told());
    Object subject = notice.subject();
    boolean sameNotice = notice.equals(known.notices.put(subject, notice));
    if (isSame(known.links.put(subject, client.link()), client.link()) && sameNotice) {
      return;
    }
    bySubject.add(subject, client);
    save(client);
    messenger.send(
        client,
        notice.opening(client),
        response -> {
          if (response.status() == 408 || response.status() == 503) {
            known.links.remove(subject);
            scheduler.after(TRY_AGAIN, () -> brief(client));
          }
        });
  }

  /** A client that authorises again on the same flow may have restarted. */
  @SuppressWarnings("ReferenceEquality")
  private static boolean isSame(Binding.@Nullable Link before, Binding.Link now) {
    return before == now;
  }

  /** Tells of its end all who were told of it, even those whom it no longer concerns. */
  public void withdraw(Object subject, @Nullable McpttId by) {
    for (Binding client : bySubject.get(subject)) {
      bySubject.remove(subject, client);
      Told known = requireNonNull(told.get(client));
      known.links.remove(subject);
      messenger.send(client, requireNonNull(known.notices.remove(subject)).closing(client, by));
      save(client);
    }
  }

  private void save(Binding client) {
    String id = BindingCheckpoints.id(client);
    Told known = told.get(client);
    if (known == null || known.notices.isEmpty()) {
      checkpoints.remove(Checkpoints.Kind.BRIEFING, id);
    } else {
      checkpoints.put(
          Checkpoints.Kind.BRIEFING,
          id,
          () -> {
            Map<String, Object> closings = new TreeMap<>();
            known.notices.forEach(
                (subject, notice) ->
                    closings.put(subject.toString(), notice.closing(client, null).toJson()));
            return new Checkpoints.Checkpoint(
                null,
                List.of(),
                Json.object(
                    "user",
                    client.user().toString(),
                    "clientId",
                    client.clientId(),
                    "closings",
                    closings));
          });
    }
  }

  /**
   * Goes on from what the last node in control told a client: what has ended since is withdrawn
   * now, and the rest when it ends.
   */
  public void resume(
      String id,
      Checkpoints.Checkpoint checkpoint,
      Bindings bindings,
      Stream<? extends Notice> standing) {
    checkpoints.remove(Checkpoints.Kind.BRIEFING, id);
    Kept kept = checkpoint.kept();
    Binding client = bindings.find(kept.id("user"), kept.text("clientId")).orElse(null);
    if (client == null) {
      return;
    }
    Kept closings = kept.part("closings").orElseThrow();
    Set<Object> ended = new HashSet<>(closings.json().keySet());
    for (Notice notice : standing.toList()) {
      if (ended.remove(notice.subject().toString())) {
        told.computeIfAbsent(client, unused -> new Told())
            .notices
            .putIfAbsent(notice.subject(), notice);
        bySubject.add(notice.subject(), client);
      }
    }
    ended.forEach(
        subject ->
            messenger.send(
                client, Messenger.Letter.of(closings.part(subject.toString()).orElseThrow())));
    save(client);
  }
}
