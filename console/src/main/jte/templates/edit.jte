@import dev.muster.console.form.Draft
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Data template
@param Draft draft
@param Data preview
!{String name = template.text("name");}
!{Link page = Link.page("templates", name);}
@template.layout(r = r, title = name, place = "templates", lead = "Used by " + Wording.count(template.number("profiles"), "profile") + ".", trail = @`<a href="${Link.page("templates")}">Templates</a>`, actions = @`
  <a class="btn" href="${Link.page("users").with("template", name)}">Its users</a>
  <a class="btn" href="${Link.page("history").with("template", name)}">History</a>
  @if(draft.isEditable())
    @template.part.action(r, page.below("delete"), "Delete template", "btn-ghost-danger")
  @endif
`, content = @`
  @if(r.writes() && !draft.isEditable())
    <div class="note">This template is the service provider’s. For other values, <a href="${Link.page("new-template")}">make your own</a> and start from this one.</div>
  @endif
  @template.form.editor(r = r, draft = draft, action = page, submit = "Preview", cancel = Link.page("templates"), top = @`
    @if(preview.json() != null)
      <section class="card card-preview" id="report" tabindex="-1">
        <div class="card-header">
          <div>
            <h2 class="card-title">${Wording.number(preview.number("changed"))} of ${Wording.count(preview.number("profiles"), "profile")} will change</h2>
            <p class="card-subtitle">Nothing is applied yet. They change all together, and their devices are notified.</p>
          </div>
          <div class="card-actions"><button class="btn btn-primary" name="apply" value="${draft.digest()}">Apply</button></div>
        </div>
        @if(!preview.items("differences").isEmpty())
          <table class="table card-table">
            <thead><tr><th>Setting</th><th>Change</th><th class="text-end">Follow it</th><th class="text-end">Keep an override</th></tr></thead>
            <tbody>
              @for(Data effect : preview.items("differences"))
                <tr>
                  <td><a href="#p-${effect.text("key")}">${Wording.label("profile", effect.text("key"))}</a></td>
                  <td>@template.part.difference(effect)</td>
                  <td class="text-end">${Wording.number(effect.number("changed"))}</td>
                  <td class="text-end">${Wording.number(effect.number("overridden"))}</td>
                </tr>
              @endfor
            </tbody>
          </table>
        @endif
      </section>
    @endif
  `)
`)
