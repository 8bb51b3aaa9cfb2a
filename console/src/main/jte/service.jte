@import dev.muster.console.form.Choice
@import dev.muster.console.form.Draft
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Draft draft
@param List<Choice> organizations
!{String organization = r.seesAll() ? r.text("organization") : r.caller().organizationLimit();}
@template.layout(r = r, title = "Service settings", place = "service", lead = "Timers, limits and protection for " + (organization.isEmpty() ? "the whole system" : organization) + ".", actions = @`
  @if(r.seesAll())
    <form class="asks" action="${Link.page("service")}">
      @template.part.choose(r, "organization", "Settings of", organizations)
      <button class="btn">Show</button>
    </form>
  @endif
`, content = @`
  @template.form.editor(r = r, draft = draft, action = Link.page("service").with("organization", r.text("organization")), subject = "service configuration")
`)
