@import dev.muster.console.web.Data
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param List<Data> changes
@param boolean undoable = true
<ol class="changes">
  @for(Data change : changes)
    @template.part.change(r, change, undoable)
  @endfor
</ol>
