package dev.muster.server.transfer;

import dev.muster.core.Secrets;
import dev.muster.core.Words;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.Documents;
import dev.muster.server.fleet.Batch;
import dev.muster.server.fleet.Directory;
import dev.muster.server.fleet.Fault;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.sheets.Sheet;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code imports}. They run one at a time on a thread of their own, which bounds their memory. */
public final class ImportRoutes {
  public static final int MAX_BYTES = 64 << 20;

  /** Roughly the heap that a row or a profile takes until it is committed. */
  private static final int BYTES_PER_ROW = 20 << 10;

  private static final Duration KEPT = Duration.ofHours(1);
  private static final int MAX_JOBS = 64;

  /**
   * An import whose answer is fetched later. It holds activation links, so only its owner sees it.
   */
  private record Job(
      String owner, Instant started, Progress progress, CompletableFuture<Reply> reply) {}

  private final Batch.Plant plant;
  private final Documents documents;
  private final Directory directory;
  private final Executor thread;
  private final Clock clock;

  /** Oldest first. */
  private final Map<String, Job> jobs = Collections.synchronizedMap(new LinkedHashMap<>());

  public ImportRoutes(
      Batch.Plant plant, Documents documents, Directory directory, Executor thread, Clock clock) {
    this.directory = directory;
    this.plant = plant;
    this.documents = documents;
    this.thread = thread;
    this.clock = clock;
  }

  /** {@code api} must take a body of {@link #MAX_BYTES}. */
  public void mount(AdminApi api) {
    api.addLater(HttpMethod.POST, "/imports", this::start, "dryRun", "createGroups", "name");
    api.add(HttpMethod.GET, "/imports/:id", this::get);
  }

  private CompletableFuture<Reply> start(Caller caller, Call call) {
    Form query = call.parameters();
    boolean dryRun = query.flag("dryRun");
    boolean createGroups = query.flag("createGroups");
    String title =
        "Import" + new Fields(query.fields()).text("name").map(name -> " of " + name).orElse("");
    Progress progress = new Progress();
    CompletableFuture<Reply> reply =
        CompletableFuture.supplyAsync(
                () -> run(caller, call.body(), dryRun, createGroups, title, progress), thread)
            .exceptionally(failure -> Reply.problem(Endpoints.asRefusal(failure)));
    if (!String.valueOf(call.header("Prefer")).toLowerCase(Locale.ROOT).contains("respond-async")) {
      return reply;
    }
    String id = Secrets.randomTag();
    synchronized (jobs) {
      jobs.values()
          .removeIf(job -> job.reply.isDone() && job.started.plus(KEPT).isBefore(clock.instant()));
      if (jobs.size() >= MAX_JOBS) {
        jobs.entrySet().stream()
            .filter(job -> job.getValue().reply.isDone())
            .map(Map.Entry::getKey)
            .findFirst()
            .ifPresent(jobs::remove);
      }
      jobs.put(id, new Job(caller.user().subject(), clock.instant(), progress, reply));
    }
    return CompletableFuture.completedFuture(
        Reply.json(202, Map.of("id", id))
            .with("Location", AdminApi.ROOT + "/imports/" + id)
            .with("Preference-Applied", "respond-async"));
  }

  private Reply run(
      Caller caller,
      byte[] file,
      boolean dryRun,
      boolean createGroups,
      String title,
      Progress progress) {
    long heap = Runtime.getRuntime().maxMemory() / 2;
    Consumer<Batch> work;
    try {
      if (Archive.isZip(file) && !Sheet.isWorkbook(file)) {
        List<Archive.File> files =
            Archive.read(file, SheetImport.MAX_ROWS, plant.limits().groupBytes(), heap / 3);
        work = batch -> new ArchiveImport(batch, plant.accounts(), documents).run(files, progress);
      } else {
        Sheet sheet =
            Sheet.read(file, heading -> Columns.named(heading).isPresent(), SheetImport.MAX_ROWS);
        if (sheet.rows().size() > heap / BYTES_PER_ROW) {
          throw new Refusal(
              413,
              "this server's heap holds an import of "
                  + heap / BYTES_PER_ROW
                  + " rows; split the file, or raise -Xmx");
        }
        List<User> known = directory.users();
        work = batch -> new SheetImport(batch, sheet, known, createGroups).run(progress);
      }
    } catch (Refusal unreadable) {
      return Batch.refusal(
          unreadable.status(), dryRun, List.of(new Fault(null, null, null, unreadable.reason())));
    }
    return Batch.run(plant, caller, dryRun, title, work);
  }

  private Reply get(Caller caller, Call call) {
    Job job =
        Optional.ofNullable(jobs.get(call.path("id")))
            .filter(found -> found.owner.equals(caller.user().subject()))
            .orElseThrow(
                () ->
                    Refusal.notFound(
                        "there is no import "
                            + Words.quote(call.path("id"))
                            + "; if it was applied, the history has it"));
    Reply reply = job.reply.getNow(null);
    Map<String, @Nullable Object> json = Json.object("state", reply == null ? "running" : "done");
    json.putAll(job.progress.toJson());
    if (reply != null) {
      json.putAll(Json.object("status", reply.status(), "result", Json.readObject(reply.body())));
    }
    return Reply.json(200, json);
  }
}
