@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@import java.util.List
<%-- One change of the history, or of a preview, which has no ID. --%>
@param Request r
@param Data change
@param boolean undoable = true
!{String subject = change.text("subject");}
!{List<Data> differences = change.items("differences");}
!{boolean fresh = !change.text("action").equals("changed");}
<li class="change">
  <div class="change-body">
    <p>
      @if(change.has("id"))
        <strong>${change.text("actor")}</strong> ${change.text("action")}
      @else
        ${Wording.capital(change.text("action"))}:
      @endif
      ${subject.startsWith("group ") ? "group " + r.nameOf(subject.substring("group ".length())) : subject}
      @if(change.has("user"))
        ${change.text("action").matches("created|changed|deleted") ? "of" : change.text("action").equals("used") ? "on" : "for"}
        @if(change.has("id") && !change.text("action").equals("deleted"))
          <a href="${Link.page("users", change.text("user"))}">${change.text("user")}</a>
        @else
          <strong>${change.text("user")}</strong>
        @endif
      @endif
    </p>
    @if(differences.size() > 5)
      <details open="${!fresh && !change.has("id")}">
        <summary>${differences.size()} values</summary>
        @template.part.differences(subject, differences, fresh)
      </details>
    @else
      @template.part.differences(subject, differences, fresh)
    @endif
  </div>
  @if(change.has("id"))
    <div class="change-side">
      @template.part.time(change.text("time"))
      @if(undoable && change.is("reversible") && r.writes())
        <a href="${Link.page("history", change.text("id"), "rollback")}" aria-label="Roll back change ${change.text("id")}">Roll back</a>
      @endif
    </div>
  @endif
</li>
