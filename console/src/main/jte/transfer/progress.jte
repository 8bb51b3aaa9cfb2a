@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@param Data job
<p class="mb-2" role="status">${job.number("total") == 0 ? "Reading the file…" : Wording.number(job.number("done")) + " of " + Wording.number(job.number("total")) + " done"}</p>
<progress max="${Math.max(1, job.number("total"))}" value="${job.number("total") == 0 ? null : job.text("done")}" aria-label="Progress"></progress>
