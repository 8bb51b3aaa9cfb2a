@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import java.util.List
@param String subject
@param List<Data> theirs
<section class="card card-warn" id="conflict">
  <div class="card-header">
    <div>
      <h2 class="card-title">Nothing is saved yet</h2>
      <p class="card-subtitle">The form below now has their changes and yours. Where you both changed a value, it has yours. Check it, and save again.</p>
    </div>
  </div>
  <table class="table card-table">
    <thead><tr><th>Setting</th><th>Their change</th><th>Yours</th></tr></thead>
    <tbody>
      @for(Data other : theirs)
        <tr>
          <td><a href="#p-${other.text("key")}">${Wording.label(subject, other.text("key"))}</a></td>
          <td>@template.part.difference(other)</td>
          <td>${other.members().containsKey("mine") ? Wording.value(other.get("mine")) : "Not changed"}</td>
        </tr>
      @endfor
    </tbody>
  </table>
</section>
