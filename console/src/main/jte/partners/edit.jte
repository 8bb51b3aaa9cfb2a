@import dev.muster.console.form.Draft
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Data partner
@param Draft draft
!{String domain = partner.text("domain");}
!{Link page = domain.isEmpty() ? Link.page("new-partner") : Link.page("partners", domain);}
@template.layout(r = r, title = domain.isEmpty() ? "New partner" : domain, place = "partners", trail = @`<a href="${Link.page("partners")}">Partners</a>`, actions = @`
  @if(!domain.isEmpty())
    <a class="btn" href="${Link.page("migrations").with("partner", domain)}">Migrations</a>
    <a class="btn" href="${Link.page("history").with("partner", domain)}">History</a>
    @if(r.isProvider())
      @template.part.action(r, page.below("delete"), "Delete partner", "btn-ghost-danger")
    @endif
  @endif
`, content = @`
  @if(partner.has("trouble"))
    <div class="note note-warn">${Wording.sentence(partner.text("trouble"))}</div>
  @endif
  @template.form.editor(r = r, draft = draft, action = page, subject = "partner " + domain, submit = domain.isEmpty() ? "Add partner" : "Save", cancel = Link.page("partners"))
`)
