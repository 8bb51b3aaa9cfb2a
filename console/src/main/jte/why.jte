@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param List<Data> verdicts
@template.layout(r = r, title = "Explain a call", place = "why", lead = "Why can’t Alice call Bob? This asks the rules that decide real calls, and places no call.", content = @`
  <div class="card">
    <form class="card-body asks" action="${Link.page("why")}">
      @template.part.ask(r = r, name = "caller", label = "Caller", picker = "users", example = "User name", required = true)
      @template.part.ask(r = r, name = "target", label = "Calls this user or group", picker = "targets", example = "User or group name", required = true)
      <button class="btn btn-primary">Explain</button>
    </form>
  </div>
  @for(Data verdict : verdicts)
    <section class="card verdict ${verdict.is("allowed") ? "card-good" : "card-bad"}">
      <div class="card-header">
        <h2 class="card-title">${r.text("caller")} ${verdict.is("allowed") ? "is allowed to" : "cannot"} call ${r.text("target")}</h2>
      </div>
      <dl class="card-body facts">
        @if(verdict.has("cause"))
          <dt>${verdict.is("allowed") ? "But" : "Because"}</dt>
          <dd>${Wording.sentence(verdict.text("cause"))}</dd>
        @endif
        <dt>Deciding parameter</dt>
        <dd>
          <a href="${verdict.text("link")}">${Wording.label(verdict.text("of"), verdict.text("key"))}</a>
          <span class="text-secondary">in the ${verdict.text("of").equals("group") ? "group" : "profile of"} ${r.text(verdict.text("of").equals("caller") ? "caller" : "target")}</span>
        </dd>
        <dt>Caller’s profile</dt>
        <dd>${Wording.profile(verdict)}, ${verdict.number("clients") == 0 ? "pre-selected" : "in use on " + Wording.count(verdict.number("clients"), "client")}</dd>
        @if(verdict.has("status"))
          <dt>The device gets</dt>
          <dd>SIP ${verdict.text("status")}, warning ${verdict.text("warning")}</dd>
        @endif
      </dl>
    </section>
  @endfor
`)
