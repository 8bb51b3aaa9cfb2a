@import dev.muster.console.form.Choice
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data user
@param boolean visitor
@param List<Data> permits
@param List<Choice> profiles
@param List<Choice> partners
!{Link page = Link.page("users", user.text("name"), "migrations");}
@template.users.frame(r = r, user = user, tab = "migrations", content = @`
  <section class="card">
    <div class="card-header"><h2 class="card-title">Partner systems that this user can migrate to</h2></div>
    @if(visitor)
      @template.part.empty("This is a visitor", "Their own system decides where they can go.")
    @elseif(permits.isEmpty())
      @template.part.empty("No permits", r.isProvider() && partners.isEmpty() ? "Add a partner system first." : "The service provider permits each partner system, with the profile to take there.")
    @else
      <table class="table card-table">
        <thead><tr><th>Partner</th><th>Profile</th><th>State</th><td></td></tr></thead>
        <tbody>
          @for(Data permit : permits)
            !{Link one = page.below(permit.text("partner")).with("service", permit.text("service"));}
            <tr>
              <td><strong>${permit.text("partner")}</strong></td>
              <td>${Wording.word(permit.text("service"))} profile ${permit.text("profile")}</td>
              <td><span class="tag ${permit.is("away") ? "tag-own" : ""}">${permit.is("away") ? "There now" : "At home"}</span></td>
              <td class="row-actions">
                <a class="btn btn-sm" href="${one}">Partner’s changes</a>
                @if(r.isProvider())
                  @template.part.action(r, one.below("withdraw"), "Withdraw", "btn-sm btn-ghost-danger", permit.text("partner"))
                @endif
              </td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
    @if(r.isProvider() && !visitor && !partners.isEmpty())
      <form class="card-footer asks" method="post" action="${page}">
        @template.part.csrf(r)
        @template.part.choose(r, "partner", "Partner", partners)
        @template.part.choose(r, "profile", "Profile", profiles)
        <button class="btn" name="preview" value="true">Preview its changes</button>
        <button class="btn btn-primary">Permit</button>
      </form>
    @endif
  </section>
`)
