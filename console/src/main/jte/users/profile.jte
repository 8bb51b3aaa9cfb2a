@import dev.muster.console.form.Draft
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data user
@param Data profile
@param Draft draft = null
@param List<Data> warnings = List.of()
@param String xml = null
!{Link owner = Link.page("users", user.text("name"));}
!{Link list = owner.below("profiles").with("service", r.text("service"));}
!{Link page = list.below(r.path("index"));}
@template.layout(r = r, title = Wording.profile(profile), place = "users", trail = @`
  <a href="${Link.page("users")}">Users</a><a href="${owner}">${user.text("displayName")}</a><a href="${list}">Profiles</a>
`, actions = @`
  <a class="btn" href="${Link.page("history").with("user", user.text("name")).with("kind", "profile")}">History</a>
`, tabs = @`
  @template.part.tab(link = page, label = "Settings", current = xml == null)
  @template.part.tab(link = page.below("xml"), label = "XML", current = xml != null)
`, content = @`
  @if(xml != null)
    @template.part.xml(xml)
  @else
    @if(r.input().is("saved") && r.text("service").matches("|mcptt"))
      @template.part.delivery(owner)
    @endif
    @if(!warnings.isEmpty())
      <div class="note note-warn" id="contradictions">
        <strong>This profile has ${Wording.count(warnings.size(), "contradiction")}</strong>
        <ul>
          @for(Data warning : warnings)
            <li><a href="#p-${warning.text("key")}">${Wording.label("profile", warning.text("key"))}</a>: ${warning.text("message")}</li>
          @endfor
        </ul>
      </div>
    @endif
    @template.form.editor(r = r, draft = draft, action = page, cancel = list, warnings = warnings)
  @endif
`)
