@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import java.util.List
@param Data delivery
!{List<String> states = List.of("fetched", "pending", "offline", "unknown");}
!{long total = states.stream().mapToLong(delivery::number).sum();}
!{List<Data> devices = delivery.items("devices");}
@if(total == 0)
  @template.part.empty("No signed-in device needs this", "Devices get the current values when they sign in.")
@else
  <div class="card-body">
    <p class="mb-2" role="status"><strong>${Wording.number(delivery.number("fetched"))} of ${Wording.count(total, "device")}</strong> up to date</p>
    <progress max="${total}" value="${delivery.number("fetched")}" aria-label="Devices that are up to date"></progress>
    <div class="tags mt-2">
      @for(String state : states)
        @if(delivery.number(state) > 0)
          <span class="tag tag-${state}">${Wording.number(delivery.number(state))} ${state}</span>
        @endif
      @endfor
    </div>
  </div>
  <div class="scroller scroller-short border-top" id="delivery-devices" tabindex="0" role="group" aria-label="Devices">
    <table class="table card-table">
      <thead><tr><th>User</th><th>Device</th><th>State</th></tr></thead>
      <tbody>
        @for(Data device : devices)
          <tr>
            <td><a href="${Link.page("users", device.text("user"), "devices")}">${device.text("user")}</a></td>
            <td class="id">${device.text("clientId")}</td>
            <td>
              <span class="tag tag-${device.text("state")}">${Wording.word(device.text("state"))}</span>
              <span class="text-secondary">
                @if(device.has("fetchedAt"))
                  @template.part.time(device.text("fetchedAt"))
                @elseif(device.text("state").equals("offline"))
                  Gets it when it connects
                @elseif(device.text("state").equals("unknown"))
                  Not seen since the server started
                @else
                  Online, has not fetched it yet
                @endif
              </span>
            </td>
          </tr>
        @endfor
      </tbody>
    </table>
  </div>
  @if(total > devices.size())
    <div class="card-footer text-secondary">And ${Wording.number(total - devices.size())} more. Those that lack the change come first.</div>
  @endif
@endif
