@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
<%-- A button that posts. --%>
@param Request r
@param Link link
@param String label
@param String look = ""
@param String about = null
<form method="post" action="${link}">
  @template.part.csrf(r)
  <button class="btn ${look}" aria-label="${about == null ? null : label + " " + about}">${label}</button>
</form>
