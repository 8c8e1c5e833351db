#include "data/names/paperwork.h"

#include "data/names/phrases.h"

bool paperwork_names_job(const char *column_name)
{
    return phrase_matches(
        column_name, "_job_ _job_n* _job_id_ _job_ref* _job_code_ _jobn[or]_ _order_ _order_n* "
                     "_order_id_ _work_order_* _wo_ _wo_n[or]_ _po_ _po_n* _ticket_* "
                     "_auftrag_ _auftrag*nr_ _auftrag*nummer_ _заказ_ _заказа_ _номер_заказ* "
                     "_замовлення_ _номер_замовл* _наряд_");
}

bool paperwork_names_machine(const char *column_name)
{
    return phrase_matches(column_name,
                          "_machine_ _machine_n[or]_ _machine_name_ _machine_num* _machine_id_ "
                          "_machine_code_ _cutting_machine_ _waterjet_ _maschine_ _maschine*nr_ "
                          "_maschine*nummer_ _maschine*name_ _anlage_ _станок_ _станка_ "
                          "_номер_станка_ _верстат_ _верстата_ _номер_верстат* _машина_");
}

bool paperwork_names_reason(const char *column_name)
{
    return phrase_matches(column_name,
                          "*_reason* *_cause_* _why_ _fault_ _defect* _problem* _issue_ _event_ "
                          "_maintenance_ *grund_ *ursache_ _fehler_ _fehlerart_ _wartung_ "
                          "*_причин* _дефект_");
}

bool paperwork_names_day(const char *column_name)
{
    return phrase_matches(column_name, "_day_ _when_ _tag_ _wann_ _день_ _когда_ _коли_");
}

bool paperwork_names_other_day(const char *column_name)
{
    return phrase_matches(column_name,
                          "*_due_* *_order* *_deliver* *_ship* *_deadline_* *_promis* *_invoice* "
                          "*_quote* *_receiv* *_plan* *liefer* *bestell* *auftrag* *fällig* "
                          "*termin* *заказ* *замовл* *постав* *достав* *отгруз* *відвантаж* *срок* "
                          "*термін*");
}

bool paperwork_is(const char *column_name)
{
    static const char *const names[] = {
        "_customer* _client* _kunde* _заказчик* _клиент* _замовник* _клієнт*",
        "_part_ _parts_ _part_n* _part_id_ _part_desc* _part_count_ _item_ _item_n* _product_ "
        "_project* _drawing* _program* _nest_ _teil_ _teile_ _teil*nr_ _teil*name_ _bauteil* "
        "_artikel* _projekt* _zeichnung* _деталь_ _детали_ _деталі_ *_детали_ *_деталі_ _изделие_ "
        "_виріб_ _проект_ _проєкт_ _черт*ж_ _креслення_",
        "_operator* _op_ _initials_ _cut_by_ _by_ _who_ _employee_ _worker_ _bediener* "
        "_mitarbeiter* _werker_ _оператор* _исполнитель_ _виконавець_",
        "_shift_ _shift_n* _crew_ _week_ _weekday_ _schicht_ _kw_ _woche_ _смена_ _зміна_",
        "_quantity_ _quantity_of_parts_ _qty_* *_qty_ _pcs_ _pieces_ _count_ *_of_parts_ _menge_ "
        "_stück_ _stueck_ _stückzahl_ _stueckzahl_ _stk_ _anzahl_ _количество_ _количество_шт_ "
        "_кол_во_* _шт_ _кількість_ _кількість_шт_ _к_сть_*"};
    bool found = paperwork_names_job(column_name);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        found = found || phrase_matches(column_name, names[i]);
    return found;
}
