@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data user
@param List<Data> profiles
@template.layout(r = r, title = "My account", place = "me", lead = user.text("displayName") + " · " + user.text("mcpttId") + " · " + user.text("organization"), content = @`
  <div class="beside">
    <section class="card">
      <div class="card-header">
        <div>
          <h2 class="card-title">My profiles</h2>
          <p class="card-subtitle">You can edit the parts that are yours. Your administrator sets the rest.</p>
        </div>
      </div>
      @for(Data profile : profiles)
        <div class="line">
          <span>
            <strong>${Wording.profile(profile)}</strong>
            @if(profile.is("pre-selected"))
              <span class="tag tag-good">Pre-selected</span>
            @endif
          </span>
          <a class="btn btn-sm" href="${Link.page("me", "profiles", profile.text("index"))}" aria-label="Edit ${Wording.profile(profile)}">Edit</a>
        </div>
      @else
        @template.part.empty("You have no profile")
      @endfor
    </section>
    <form class="card" method="post" action="${Link.page("me", "password")}">
      @template.part.csrf(r)
      <div class="card-header"><h2 class="card-title">Password</h2></div>
      <div class="card-body">
        <input hidden autocomplete="username" value="${user.text("name")}">
        @template.part.password("current", "Current password", false)
        @template.part.password("password", "New password", true)
        @template.part.password("again", "New password again", true)
        <p class="text-secondary mb-0">At least 8 characters. Changing it signs you out here and on all your devices.</p>
      </div>
      <div class="card-footer text-end"><button class="btn btn-primary">Change password</button></div>
    </form>
  </div>
`)
