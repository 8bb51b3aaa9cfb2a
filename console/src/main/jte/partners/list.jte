@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param List<Data> partners
@template.layout(r = r, title = "Partners", place = "partners", lead = "Other systems that your users can migrate to, or whose users can visit.", actions = @`
  @if(r.isProvider())
    <a class="btn btn-primary" href="${Link.page("new-partner")}">New partner</a>
  @endif
`, content = @`
  <div class="card">
    @if(partners.isEmpty())
      @template.part.empty("No partners yet", "For mutual aid, each of the two systems adds the other as a partner.")
    @else
      <table class="table card-table table-hover">
        <thead><tr><th>Domain</th><th>Address</th><th>Its users here</th><td></td></tr></thead>
        <tbody>
          @for(Data partner : partners)
            <tr>
              <td>
                <a class="person" href="${Link.page("partners", partner.text("domain"))}"><strong>${partner.text("domain")}</strong></a>
                @if(partner.has("trouble"))
                  <p class="setting-fault">${Wording.sentence(partner.text("trouble"))}</p>
                @endif
              </td>
              <td class="id">${partner.text("url")}</td>
              <td><span class="tag ${partner.has("visitors") ? "tag-good" : ""}">${partner.has("visitors") ? "Admitted" : "Not admitted"}</span></td>
              <td class="row-actions"><a class="btn btn-sm" href="${Link.page("migrations").with("partner", partner.text("domain"))}">Migrations</a></td>
            </tr>
          @endfor
        </tbody>
      </table>
    @endif
  </div>
`)
