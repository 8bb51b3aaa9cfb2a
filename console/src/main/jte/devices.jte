@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@param Request r
@param Paging paging
@template.layout(r = r, title = "Devices", place = "devices", lead = "Every device on which a user has signed in.", content = @`
  <div class="card">
    @template.part.search(r, Link.page("devices"), "User name or client ID")
    @if(paging.rows().isEmpty())
      @template.part.empty(r.text("search").isEmpty() ? "No devices yet" : "No device matches", "A device appears here once a user signs in on it.")
    @else
      <table class="table card-table">
        <thead><tr><th>User</th><th>Client ID</th><th>Connection</th><th>Service</th></tr></thead>
        <tbody>
          @for(Data device : paging.rows())
            <tr>
              <td><a href="${Link.page("users", device.text("user"), "devices")}">${device.text("user")}</a></td>
              <td class="id">${device.text("clientId")}</td>
              <td>@template.part.online(device.is("online"))</td>
              <td>@template.part.status(device.text("status"))</td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
    @template.part.pager(paging)
  </div>
`)
