@import dev.muster.console.form.Draft
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Draft draft
@param Data user
@param Data listing
@param List<Data> groups
!{Link page = Link.page("users", user.text("name"));}
!{boolean editable = draft.isEditable() && listing.has("name");}
@template.users.frame(r = r, user = user, tab = "account", content = @`
  @if(!listing.has("name"))
    <div class="note">This is a visitor. The account and its profiles come from their own system.</div>
  @endif
  @if(r.input().is("saved"))
    @template.part.delivery(page)
  @endif
  <div class="beside">
    @template.form.editor(r = r, draft = draft, action = page, subject = "account")
    <div>
      <section class="card" id="groups">
        <div class="card-header"><h2 class="card-title">Groups</h2></div>
        @if(groups.isEmpty())
          @template.part.empty("In no group yet")
        @endif
        @for(Data group : groups)
          !{String id = group.has("uri") ? group.text("uri") : group.text();}
          <div class="line">
            <a href="${Link.page("groups", r.nameOf(id))}">${r.nameOf(id)}</a>
            @if(editable)
              @template.part.action(r, page.below("groups").with("remove", id), "Remove", "btn-sm btn-ghost-danger", "from " + r.nameOf(id))
            @endif
          </div>
        @endfor
        @if(editable)
          <form class="card-footer asks" method="post" action="${page.below("groups")}">
            @template.part.csrf(r)
            @template.part.ask(r = r, name = "add", label = "Add to a group", picker = "groups", example = "Group name", required = true)
            <button class="btn">Add</button>
          </form>
        @endif
      </section>
      @if(listing.has("name"))
        <section class="card">
          <div class="card-header"><h2 class="card-title">Sign-in</h2><div class="card-actions">@template.users.state(listing)</div></div>
          <p class="card-body mb-0">
            The user name is <strong>${user.text("name")}</strong>.
            ${listing.is("hasPassword") ? "If the password is forgotten, an activation link lets the user choose another." : "The user has not chosen a password yet."}
          </p>
          @if(editable)
            <div class="card-footer btn-list justify-content-between">
              @template.part.action(r, page.below("activation"), "New activation link")
              @template.part.action(r, page.below("delete"), "Delete user", "btn-ghost-danger")
            </div>
          @endif
        </section>
      @endif
    </div>
  </div>
`)
