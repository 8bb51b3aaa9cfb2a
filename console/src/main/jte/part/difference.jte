@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@param Data difference
!{Data before = difference.get("before");}
!{Data after = difference.get("after");}
!{String gone = Wording.onlyIn(before, after);}
!{String added = Wording.onlyIn(after, before);}
@if(gone.isEmpty() && added.isEmpty())
  <del>${Wording.value(before)}</del> <span aria-hidden="true">→</span><span class="visually-hidden">to</span> <ins>${Wording.value(after)}</ins>
@else
  @if(!gone.isEmpty())
    <div>Removed <del>${gone}</del></div>
  @endif
  @if(!added.isEmpty())
    <div>Added <ins>${added}</ins></div>
  @endif
@endif
