@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data user
@param List<Data> clients
@param List<Data> devices
!{Link page = Link.page("users", user.text("name"), "devices");}
@template.users.frame(r = r, user = user, tab = "devices", content = @`
  <section class="card" id="clients">
    <div class="card-header"><h2 class="card-title">Signed-in clients</h2></div>
    @if(clients.isEmpty())
      @template.part.empty("No client is signed in")
    @else
      <table class="table card-table">
        <thead><tr><th>Client</th><th>Connection</th><th>Uses</th><th>Affiliated to</th><td></td></tr></thead>
        <tbody>
          @for(Data client : clients)
            <tr>
              <td class="id">${client.text("clientId")}</td>
              <td>@template.part.online(client.is("connected")) <small class="text-secondary">${client.text("transport")}</small></td>
              <td><a href="${Link.page("users", user.text("name"), "profiles", client.text("activeProfile")).with("service", client.text("service"))}">${Wording.word(client.text("service"))} profile ${client.text("activeProfile")}</a></td>
              <td>${Wording.value(new Data(client.texts("affiliations").stream().map(r::nameOf).toList()))}</td>
              <td class="row-actions">
                @if(r.writes())
                  @template.part.action(r, page.below(client.text("clientId"), "sign-out").with("service", client.text("service")), "Sign out", "btn-sm", client.text("clientId"))
                @endif
              </td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </section>
  <section class="card" id="devices">
    <div class="card-header"><h2 class="card-title">Known devices</h2></div>
    @if(devices.isEmpty())
      @template.part.empty("No devices yet", "A device appears here once the user signs in on it.")
    @else
      <table class="table card-table">
        <thead><tr><th>Client ID</th><th>Service</th><td></td></tr></thead>
        <tbody>
          @for(Data device : devices)
            !{String id = device.text("clientId");}
            !{Link status = page.below(id, "status");}
            <tr>
              <td class="id">${id}</td>
              <td>@template.part.status(device.text("status"))</td>
              <td class="row-actions">
                @if(r.writes())
                  @if(device.text("status").equals("enabled"))
                    @template.part.action(r, status.with("status", "temporarily-disabled"), "Disable for now", "btn-sm", id)
                  @else
                    @template.part.action(r, status.with("status", "enabled"), "Enable", "btn-sm", id)
                  @endif
                  @if(!device.text("status").equals("permanently-disabled"))
                    @template.part.action(r, status.with("status", "permanently-disabled"), "Disable permanently", "btn-sm btn-ghost-danger", id)
                  @endif
                @endif
              </td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </section>
  @if(!devices.isEmpty())
    @template.part.delivery(Link.page("users", user.text("name")))
  @endif
`)
