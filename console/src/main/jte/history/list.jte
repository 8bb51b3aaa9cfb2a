@import dev.muster.console.form.Choice
@import dev.muster.console.form.Wording
@import dev.muster.console.web.Link
@import dev.muster.console.web.Paging
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param Paging paging
@param List<String> filters
!{List<String> kinds = List.of("account", "profile", "group", "template", "configuration", "device", "partner", "migration", "power");}
@template.layout(r = r, title = "History", place = "history", tabs = @`@template.history.tabs(false)`, content = @`
  <div class="card">
    <form class="card-body asks" action="${Link.page("history")}" role="search">
      @template.part.ask(r = r, name = "user", label = "User", picker = "users", example = "All")
      @template.part.ask(r = r, name = "group", label = "Group", picker = "groups", example = "All")
      @for(String name : List.of("template", "partner"))
        @if(!r.text(name).isEmpty())
          @template.part.ask(r, name, Wording.word(name))
        @endif
      @endfor
      @template.part.ask(r = r, name = "actor", label = "Changed by", picker = "users", example = "Anyone")
      @template.part.choose(r, "kind", "Kind", Choice.orNone("All", kinds.stream().map(Choice::named).toList()))
      @template.part.ask(r = r, name = "since", label = "From (UTC)", type = "date")
      @template.part.ask(r = r, name = "until", label = "To (UTC)", type = "date")
      <button class="btn">Filter</button>
    </form>
    @if(paging.rows().isEmpty())
      @template.part.empty(filters.stream().allMatch(name -> r.text(name).isEmpty()) ? "Nothing has changed yet" : "No change matches")
    @else
      @template.part.changes(r, paging.rows())
    @endif
    @template.part.pager(paging)
  </div>
`)
