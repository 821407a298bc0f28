<patient id="1" weight="99" insulin_type="Novolog">
  <glucose_level>
    <event ts="03-01-2030 08:05:00" value="120"/>
    <event ts="03-01-2030 08:10:00" value="124"/>
  </glucose_level>
  <finger_stick/>
  <basal>
    <event ts="03-01-2030 00:00:00" value="0.8"/>
    <event ts="03-01-2030 10:30:00" value="0.95"/>
  </basal>
  <temp_basal><event ts_begin="03-01-2030 10:00:00" ts_end="03-01-2030 10:45:00" value="0.0"/></temp_basal>
  <bolus>
    <event ts_begin="03-01-2030 08:10:00" ts_end="03-01-2030 08:10:00" type="normal dual" dose="3.0" bwz_carb_input="50"/>
    <event ts_begin="03-01-2030 08:10:00" ts_end="03-01-2030 09:10:00" type="square dual" dose="2.0" bwz_carb_input="50"/>
  </bolus>
  <meal><event ts="03-01-2030 08:15:00" type="Breakfast" carbs="50"/></meal>
  <exercise><event ts="03-01-2030 17:00:00" intensity="5" duration="30"/></exercise>
  <basis_heart_rate><event ts="03-01-2030 08:00:00" value="72"/></basis_heart_rate>
  <basis_gsr><event ts="03-01-2030 08:00:00" value="55"/></basis_gsr>
  <basis_steps><event ts="03-01-2030 08:00:00" value="210"/></basis_steps>
</patient>
