@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Data now
!{List<Data> alerts = now.items("alerts");}
!{List<Data> conditions = now.items("conditions");}
!{List<Data> calls = now.items("calls");}
!{int emergencies = alerts.size() + conditions.size();}
<div class="figures">
  <a class="card figure-card" href="${Link.page("devices")}"><span>Online clients</span><strong>${Wording.number(now.number("clients"))}</strong><small>${Wording.count(now.number("users"), "user")} in all</small></a>
  <a class="card figure-card" href="#calls"><span>Calls</span><strong>${Wording.number(calls.size())}</strong><small>${Wording.count(now.number("groups"), "group")} in all</small></a>
  <a class="card figure-card ${emergencies > 0 ? "is-urgent" : ""}" href="#emergencies"><span>Emergencies</span><strong>${Wording.number(emergencies)}</strong><small>${Wording.count(alerts.size(), "alert")}, ${Wording.count(conditions.size(), "group")}</small></a>
  <a class="card figure-card" href="${Link.page("migrations")}"><span>Visitors</span><strong>${Wording.number(now.number("visitors"))}</strong><small>${Wording.number(now.number("away"))} of ours away</small></a>
</div>
<div class="pair">
  <section class="card ${emergencies > 0 ? "card-bad" : ""}" id="emergencies">
    <div class="card-header"><h2 class="card-title">Open emergencies</h2></div>
    @if(emergencies == 0)
      @template.part.empty("No emergency is open")
    @else
      <table class="table card-table">
        <thead><tr><th>Kind</th><th>Who</th><th>Since</th></tr></thead>
        <tbody>
          @for(Data alert : alerts)
            <tr>
              <td><span class="tag tag-bad">Alert</span></td>
              <td>
                <strong>${r.nameOf(alert.text("user"))}</strong> to ${r.nameOf(alert.text("target"))}
                <small class="d-block text-secondary">${alert.text("location")}</small>
              </td>
              <td>@template.part.time(alert.text("raised"))</td>
            </tr>
          @endfor
          @for(Data state : conditions)
            <tr>
              <td><span class="tag tag-bad">${Wording.word(state.text("condition"))}</span></td>
              <td>
                <strong>${r.nameOf(state.text("group"))}</strong>
                <small class="d-block text-secondary">${Wording.value(new Data(state.texts("users").stream().map(r::nameOf).toList()))}</small>
              </td>
              <td>@template.part.time(state.text("since"))</td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </section>
  <section class="card" id="calls">
    <div class="card-header"><h2 class="card-title">Calls</h2></div>
    @if(calls.isEmpty())
      @template.part.empty("No call is running")
    @else
      <div class="scroller" id="call-list" tabindex="0" role="group" aria-label="Calls">
        <table class="table card-table">
          <thead><tr><th>Call</th><th>Participants</th></tr></thead>
          <tbody>
            @for(Data call : calls)
              <tr>
                <td>
                  <strong>${call.has("group") ? r.nameOf(call.text("group")) : "Private call"}</strong>
                  @if(call.text("condition").matches("emergency|imminent-peril"))
                    <span class="tag tag-bad">${Wording.word(call.text("condition"))}</span>
                  @endif
                </td>
                <td>${Wording.value(call.get("participants"))}</td>
              </tr>
            @endfor
          </tbody>
        </table>
      </div>
    @endif
  </section>
</div>
