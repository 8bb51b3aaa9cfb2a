@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
<%-- A labelled text control that keeps what was typed. --%>
@param Request r
@param String name
@param String label
@param String picker = ""
@param String type = "text"
@param String example = null
@param boolean required = false
<div class="ask">
  <label class="form-label" for="ask-${name}">${label}</label>
  <input class="form-control" id="ask-${name}" name="${name}" type="${type}" value="${r.text(name)}" placeholder="${example}" required="${required}" autocomplete="off" data-picker="${picker.isEmpty() ? null : Link.page("suggestions", picker).toString()}">
</div>
