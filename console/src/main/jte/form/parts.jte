@import dev.muster.console.form.Field
@import dev.muster.console.web.Data
@import java.util.List
@param Field field
@param String name
@param Data value
!{List<Field> usual = field.usualParts(value);}
<div class="entry-main">
  <div class="entry-parts">
    @for(Field part : usual)
      @template.form.part(field, part, name, value)
    @endfor
  </div>
  @if(usual.size() < field.parts().size())
    <details>
      <summary>More</summary>
      <div class="entry-parts">
        @for(Field part : field.parts())
          @if(!usual.contains(part))
            @template.form.part(field, part, name, value)
          @endif
        @endfor
      </div>
    </details>
  @endif
</div>
