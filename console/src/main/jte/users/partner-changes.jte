@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Data user
@param String domain
@param Data changes
@template.users.frame(r = r, user = user, tab = "migrations", content = @`
  @if(!changes.items("objections").isEmpty())
    <div class="note note-bad">
      <strong>This system would refuse the changed profile</strong>
      <ul>
        @for(String objection : changes.texts("objections"))
          <li>${objection}</li>
        @endfor
      </ul>
    </div>
  @endif
  <section class="card">
    <div class="card-header">
      <h2 class="card-title">What ${changes.has("permitted") ? domain + " would change" : "is changed for the visit with " + domain}</h2>
      <div class="card-actions"><a href="${Link.page("users", user.text("name"), "migrations")}">All permits</a></div>
    </div>
    @if(changes.items("differences").isEmpty())
      @template.part.empty("The profile stays as it is")
    @else
      <div class="card-body">@template.part.differences("profile", changes.items("differences"))</div>
    @endif
  </section>
`)
