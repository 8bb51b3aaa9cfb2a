package dev.muster.console.pages;

import dev.muster.console.web.Api;
import dev.muster.console.web.Data;
import dev.muster.console.web.Input;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Shelf;
import dev.muster.console.web.Site;
import dev.muster.core.Secrets;
import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Import and export. An uploaded file is kept from its check until it is applied. */
public final class ImportPages {
  private static final int MAX_BYTES = 64 << 20;
  private static final List<String> EXPORTS = List.of("users.csv", "users.xlsx", "documents.zip");

  /** The last file of each session. */
  private final Shelf<Kept> files;

  /**
   * @param id tells it from a file that the same session uploads in another tab
   */
  private record Kept(String id, Input.Upload file) {}

  private ImportPages(Clock clock) {
    files =
        new Shelf<>(
            clock, Duration.ofHours(1), 2L * MAX_BYTES, kept -> kept.file().content().length);
  }

  public static void mount(Site site) {
    ImportPages pages = new ImportPages(site.clock());
    site.get("/import", ImportPages::start);
    site.upload("/import", MAX_BYTES, pages::upload, ImportPages::start);
    site.post("/imports", pages::again, ImportPages::start);
    site.get("/imports/:id", pages::job);
    site.get("/imports/:id/progress", ImportPages::progress);
    site.get("/imports/:id/links", r -> Downloads.activations(state(r).get("result")));
    site.get("/export", ImportPages::export);
  }

  private static Reply start(Request r) {
    return r.page("transfer/start", "organizations", Choices.organizations(r, "All"));
  }

  private Reply upload(Request r) {
    Kept kept =
        new Kept(
            Secrets.randomTag(),
            r.input().upload().orElseThrow(() -> Refusal.badRequest("choose a file to import")));
    files.put(r.token(), kept);
    return run(r, kept, /* dryRun= */ true);
  }

  private Reply again(Request r) {
    Kept kept =
        kept(r).orElseThrow(() -> new Refusal(410, "the file is no longer kept; upload it again"));
    return run(r, kept, !r.input().is("apply"));
  }

  private Optional<Kept> kept(Request r) {
    return files.get(r.token()).filter(kept -> kept.id().equals(r.text("file")));
  }

  private static Reply run(Request r, Kept kept, boolean dryRun) {
    boolean createGroups = r.input().is("createGroups");
    Link target =
        Link.api("imports")
            .with("dryRun", dryRun)
            .with("createGroups", createGroups)
            .with("name", kept.file().name());
    Data job = r.api().with("Prefer", "respond-async").post(target, kept.file().content());
    return r.redirect(
        Link.page("imports", job.text("id"))
            .with("file", kept.id())
            .with("createGroups", createGroups)
            .with("apply", !dryRun));
  }

  private static Data state(Request r) {
    return r.api().get(Link.api("imports", r.path("id")));
  }

  private Reply job(Request r) {
    Data job = state(r);
    Optional<Kept> kept = kept(r);
    if (kept.isPresent() && r.input().is("apply") && job.number("status") == 200) {
      files.take(r.token());
    }
    return r.page(
        "transfer/job", "job", job, "name", kept.map(one -> one.file().name()).orElse(""));
  }

  private static Reply progress(Request r) {
    Data job = state(r);
    return job.text("state").equals("running")
        ? r.page("transfer/progress", "job", job)
        : Reply.empty(204).with("HX-Refresh", "true");
  }

  private static Reply export(Request r) {
    String name = r.text("file");
    if (!EXPORTS.contains(name)) {
      throw Refusal.notFound("there is no export " + Words.quote(name));
    }
    Reply file =
        r.api().download(Link.api("exports", name).with("organization", r.text("organization")));
    return Downloads.file(name, Api.header(file, "Content-Type"), file.body());
  }
}
