@import dev.muster.console.web.Link
@import dev.muster.console.web.Request
@param Request r
@param Link action
@param String example
<form class="card-body asks" action="${action}" role="search">
  @template.part.ask(r = r, name = "search", label = "Search", type = "search", example = example)
  <button class="btn">Search</button>
</form>
