@import dev.muster.console.form.Choice
@import dev.muster.console.form.Field
@import dev.muster.console.form.Section
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import dev.muster.core.McService
@import java.util.List
@param Request r
@param Data user
@param boolean editable
@param McService service
@param List<Data> profiles
@param List<Section> sections
@param List<Choice> templates
!{Link list = Link.page("users", user.text("name"), "profiles");}
!{Link page = list.with("service", r.text("service"));}
@template.users.frame(r = r, user = user, tab = "profiles", content = @`
  <div class="subheading">
    <nav class="pills" aria-label="Service">
      @for(McService one : McService.values())
        @template.part.tab(link = list.with("service", one == McService.MCPTT ? "" : one.key()), label = one.title(), current = one == service)
      @endfor
    </nav>
    @if(profiles.size() > 1)
      <nav class="pills" aria-label="Settings shown">
        @template.part.tab(page, "Differences", !r.input().is("all"))
        @template.part.tab(page.with("all", true), "All settings", r.input().is("all"))
      </nav>
    @endif
  </div>
  <div class="card">
    @if(profiles.isEmpty())
      @template.part.empty("No " + service.title() + " profile", "The user needs one for this service.")
    @else
      <div class="table-responsive">
        <table class="table card-table compare">
          <thead>
            <tr>
              <td></td>
              @for(Data profile : profiles)
                <th scope="col">
                  <a href="${page.below(profile.text("index"))}">${Wording.profile(profile)}</a>
                  <div class="tags my-2">
                    @if(profile.is("pre-selected"))
                      <span class="tag tag-good">Pre-selected</span>
                    @endif
                    <span class="tag">${profile.get("source").has("template") ? "Template " + profile.get("source").text("template") : "No template"}</span>
                  </div>
                  <div class="btn-list">
                    <a class="btn btn-sm" href="${page.below(profile.text("index"))}" aria-label="Open ${Wording.profile(profile)}">${editable ? "Edit" : "Open"}</a>
                    @if(editable)
                      @template.part.action(r, page.below(profile.text("index"), "delete"), "Delete", "btn-sm btn-ghost-danger", Wording.profile(profile))
                    @endif
                  </div>
                </th>
              @endfor
            </tr>
          </thead>
          @for(Section section : sections)
            <tbody>
              <tr class="compare-topic"><th scope="rowgroup" colspan="${profiles.size() + 1}">${section.title()}</th></tr>
              @for(Field field : section.fields())
                <tr>
                  <th scope="row">${field.label()}</th>
                  @for(Data profile : profiles)
                    <td>
                      ${Wording.value(profile.get(field.key()))}
                      @if(profile.get("source").has("template") && profile.get("source").texts("overrides").contains(field.key()))
                        <span class="tag tag-own">Overridden</span>
                      @endif
                    </td>
                  @endfor
                </tr>
              @endfor
            </tbody>
          @endfor
        </table>
      </div>
      @if(sections.isEmpty())
        @template.part.empty("These profiles have the same settings")
      @endif
    @endif
    @if(editable)
      <form class="card-footer asks" method="post" action="${page}">
        @template.part.csrf(r)
        @template.part.ask(r = r, name = "title", label = "Name of a new profile", example = "Such as Night shift")
        @if(service == McService.MCPTT)
          @template.part.choose(r, "template", "Role template", templates)
        @endif
        <button class="btn">Add profile</button>
      </form>
    @endif
  </div>
`)
