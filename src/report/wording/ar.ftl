### Arabic, model-translated from en.ftl.

## The head of a notice

notice-title = إشعار بشأن أسماء النطاقات المدوّلة
to-registrar = إلى { $registrar }
to-registry = إلى السجل: أسماء لا يُعرف أمين سجلها
label-from = المرسل
label-date = تاريخ التدقيق
label-zones = { $count ->
    [one] المنطقة
    [two] المنطقتان
   *[other] المناطق
}
label-rules = القواعد
label-rules-now = القواعد الحالية
label-rules-new = القواعد الجديدة
label-due = آخر موعد لاتخاذ الإجراء
label-contact = للاستفسار

lead-check = دقّق السجل أسماء النطاقات المدوّلة المسجّلة لديه وفق قواعده.
lead-migration = دقّق السجل أسماء النطاقات المدوّلة المسجّلة لديه تمهيدًا للانتقال إلى قواعد جديدة.
lead-names = يخصّ هذا الإشعار { $count ->
    [one] اسمًا واحدًا
    [two] اسمين
    [few] { $count } أسماء
    [many] { $count } اسمًا
   *[other] { $count } اسم
}.
lead-affected = { $count ->
    [0] لا يجعل الانتقال في حد ذاته أي اسم مخالفًا.
    [one] سيجعل الانتقال اسمًا واحدًا مخالفًا أو طرفًا في تعارض.
    [two] سيجعل الانتقال اسمين مخالفين أو طرفين في تعارض.
   *[other] عدد الأسماء التي ستصبح مخالفة أو طرفًا في تعارض بسبب الانتقال: { $count }.
}
lead-new = { $count ->
    [0] لم تظهر أي ملاحظة جديدة
    [one] ظهرت ملاحظة جديدة واحدة
    [two] ظهرت ملاحظتان جديدتان
    [few] ظهرت { $count } ملاحظات جديدة
    [many] ظهرت { $count } ملاحظةً جديدة
   *[other] ظهرت { $count } ملاحظة جديدة
} منذ التدقيق المؤرخ في { $date }.
lead-marks = تشير الحروف المظلّلة إلى موضع المخالفة أو الاختلاف عن الاسم الآخر، وإن تشابه الشكل.

## Its lists

names = { $count ->
    [one] اسم واحد
    [two] اسمان
    [few] { $count } أسماء
    [many] { $count } اسمًا
   *[other] { $count } اسم
}
tag-error = خطأ
tag-warning = تنبيه
tag-information = للعلم
tag-caused-by-move = بسبب الانتقال
tag-failing-already = مخالف أصلًا
tag-new = جديد
what-to-do = الإجراء المطلوب:
column-name = الاسم
column-fault = الملاحظة
other-name = الاسم الآخر:
reference = الرقم المرجعي
open-since = لم تُعالَج منذ { $date }
exempt = مستثنى: لا يلزم أي إجراء حاليًا.
exempt-until = مستثنى حتى { $date }: لا يلزم أي إجراء حاليًا.
more-rows = في ملف CSV { $count ->
    [one] ملاحظة أخرى واحدة
    [two] ملاحظتان أخريان
    [few] { $count } ملاحظات أخرى
    [many] { $count } ملاحظةً أخرى
   *[other] { $count } ملاحظة أخرى
}.
footer-csv = الأسماء نفسها موجودة في الملف { $file }. تُعدّ مواضع الحروف من أول التسمية بترتيب القراءة.
footer-reference = يُرجى ذكر الرقم المرجعي عند مراسلة السجل.
separator = { "، " }

## The titles of the rules

rules-table = الجدول الخاص بالسجل
rules-policy = سياسة السجل
rules-policy-of = سياسة السجل، وتضم: { $tables }
table-bazaar-2012 = جدول CORE للكتابة العربية لنطاق المستوى الأعلى «بازار»، الإصدار 1.0
table-sap-2012 = جدول SAP للغة العربية، الإصدار 1.0
table-saudinic-2010 = جدول المركز السعودي لمعلومات الشبكة للغة العربية، الإصدار 2.0
table-icann-ar-2021 = قواعد ICANN المرجعية لإنشاء التسميات في المستوى الثاني للغة العربية، الإصدار 2
table-icann-ar-2026 = قواعد ICANN المرجعية لإنشاء التسميات في المستوى الثاني للغة العربية، الإصدار 4
table-icann-arab-2024 = قواعد ICANN المرجعية لإنشاء التسميات في المستوى الثاني للكتابة العربية، الإصدار 3

## Each kind of finding

title-unreadable-record = بيانات تعذّرت قراءتها
meaning-unreadable-record = تعذّرت قراءة جزء من البيانات، وقد يخفي هذا الجزء اسمًا أو تعارضًا.
remedy-unreadable-record = صحّحوا الإدخال أو صدّروا الملف من جديد، ثم أعيدوا التدقيق.

title-variant-conflict = صيغ متباينة لاسم واحد لدى حاملين مختلفين
meaning-variant-conflict = يُعدّ الاسمان اسمًا واحدًا، لكن لكل منهما حاملًا مختلفًا، فقد يُظنّ أحدهما الآخر.
remedy-variant-conflict = تحقّقوا من حامل الاسم ومن تاريخ تسجيله. إن كان للاسمين حامل واحد فصحّحوا بيانات التسجيل، وإلا فعلى السجل أن يقرر أيّ الاسمين يبقى.

title-variant-zones = حاملون مختلفون تحت صيغ متباينة لنطاق المستوى الأعلى
meaning-variant-zones = كل من نطاقي المستوى الأعلى صيغة متباينة للآخر، ولذلك تعود التسمية وصيغها المتباينة إلى حامل واحد تحت كليهما.
remedy-variant-zones = { remedy-variant-conflict }

title-blocked-variant = صيغة متباينة محظورة
meaning-blocked-variant = كل من الاسمين صيغة متباينة للآخر، ولا يسمح الجدول بتسجيلهما معًا ولو لحامل واحد.
remedy-blocked-variant = اسألوا حامل الاسم عن الصيغة التي يحتاج إليها، وأبلغوا السجل بجوابه. وعلى السجل أن يقرر أيّ الاسمين يبقى.

title-bad-a-label = تسمية مرمّزة تالفة
meaning-bad-a-label = الصيغة التي تبدأ بـ xn-- لا تقابل أي تسمية صالحة للاستخدام بترميز يونيكود.
remedy-bad-a-label = تبيّنوا الاسم المقصود، وسجّلوه بترميزه الصحيح، ثم احذفوا هذا الاسم.

title-idna2008 = مخالفة لمعيار IDNA2008
meaning-idna2008 = يمنع معيار الأسماء المدوّلة هذه التسمية، فقد ترفضها المتصفحات وبرامج البريد.
remedy-idna2008 = اعرضوا على حامل الاسم صيغة يجيزها المعيار، ثم احذفوا الاسم الحالي، إذ لا يمكن لأي جدول أن يجيزه.

title-not-in-repertoire = حرف من خارج الجدول
meaning-not-in-repertoire = في التسمية حرف لا يتيحه جدول السجل.
remedy-not-in-repertoire = اعرضوا على حامل الاسم صيغة بحروف الجدول، ما لم يُبقِ السجل الاسم بموجب استثناء.

title-rule-violation = مخالفة لقاعدة في الجدول
meaning-rule-violation = لا يسمح الجدول بهذه الحروف في هذا الموضع، أو لا يسمح باجتماعها.
remedy-rule-violation = اعرضوا على حامل الاسم صيغة توافق القاعدة، ما لم يُبقِ السجل الاسم بموجب استثناء.

title-no-table = لا جدول لهذا الاسم
meaning-no-table = لا يتيح السجل في هذه المنطقة جدولًا لنظام الكتابة الذي كُتبت به التسمية.
remedy-no-table = احذفوا الاسم، ما لم يُضِف السجل جدولًا لنظام الكتابة هذا أو يمنح استثناءً.

title-unknown-table = جدول غير معروف في بيانات التسجيل
meaning-unknown-table = تذكر بيانات تسجيل الاسم جدولًا غير متاح في منطقته.
remedy-unknown-table = صحّحوا معرّف الجدول أو رمز اللغة في بيانات التسجيل.

title-reserved-name = اسم محجوز
meaning-reserved-name = التسمية محجوزة، أو هي صيغة متباينة لتسمية محجوزة.
remedy-reserved-name = إن كان السجل قد أتاح الاسم لهذا الحامل فاطلبوا توثيق ذلك بوصفه استثناءً، وإلا فاحذفوا الاسم.

title-same-name-servers = يجب توحيد خوادم الأسماء
meaning-same-name-servers = توجب السياسة أن تستخدم الصيغة المتباينة خوادم أسماء الاسم الأساسي، ولهذين الاسمين خوادم مختلفة.
remedy-same-name-servers = اجعلوا للصيغة المتباينة خوادم الأسماء نفسها التي للاسم الأساسي.

title-orphan-variant = صيغة متباينة بلا اسم أساسي
meaning-orphan-variant = لا يجوز وجود هذه الصيغة إلا مع صيغة صحيحة للاسم نفسه، ولم تُسجَّل أي صيغة صحيحة.
remedy-orphan-variant = سجّلوا للحامل نفسه صيغة صحيحة تجعل هذه الصيغة جائزة، أو اطلبوا من السجل استثناءً.

title-missing-activated-variant = صيغة متباينة غير مفعّلة
meaning-missing-activated-variant = يطلب الجدول وجود صيغة متباينة مع هذا الاسم في نظام أسماء النطاقات، وهي غير مسجّلة.
remedy-missing-activated-variant = إن كان الاسم طرفًا في تعارض فابدؤوا بتسويته. ثم لا تفعّلوا للحامل نفسه إلا الصيغ المتباينة التي لا يحملها غيره.

title-name-server-mismatch = صيغة متباينة بخوادم أسماء مختلفة
meaning-name-server-mismatch = لصيغة متباينة مسموح بها خوادم أسماء غير خوادم الاسم الأساسي، فقد يؤدي الاسمان إلى وجهتين مختلفتين.
remedy-name-server-mismatch = اسألوا حامل الاسم هل ذلك مقصود. فإن لم يكن مقصودًا فاجعلوا للاسمين خوادم الأسماء نفسها.

title-duplicate-name = اسم مُدرج مرتين
meaning-duplicate-name = تنسب بيانات السجل الاسم الواحد إلى أكثر من حامل.
remedy-duplicate-name = تأكّدوا من حامل الاسم، واطلبوا إزالة الإدخال الآخر.

title-new-conflict = اسم لحامل آخر يصبح صيغة متباينة
meaning-new-conflict = بموجب القواعد الجديدة يُعدّ هذا الاسم واسمٌ لحامل آخر اسمًا واحدًا.

## Remedies for a collision, where it is known which name came first or which is the primary

remedy-came-first = لا يُطلب شيء من حامل هذا الاسم، لأنه سُجّل أولًا. وعلى السجل أن يبتّ في أمر الاسم الآخر.
remedy-came-first-both-yours = لا يُطلب شيء من حامل هذا الاسم، لأنه سُجّل أولًا. والاسم الآخر مسجّل لديكم أيضًا، ويجب نقله إلى حامل هذا الاسم أو حذفه، ما لم يكن للاسمين حامل واحد أو يمنح السجل استثناءً.
remedy-came-later = تحقّقوا من حامل الاسم. إن كان للاسمين حامل واحد فصحّحوا بيانات التسجيل، وإلا فيجب نقل هذا الاسم إلى حامل الاسم الآخر أو حذفه، ما لم يمنح السجل استثناءً.
remedy-not-the-primary = احذفوا هذا الاسم وأبقوا الاسم الأساسي، ما لم يمنح السجل استثناءً.
remedy-other-side = لا يُطلب شيء من حامل هذا الاسم، فالملاحظة على الاسم الآخر.

## What is wrong with one name

place = الحرف { $character } في الموضع { $position }
whole-label = نصّ التسمية
difference-at = في هذا الاسم { $place }، ويقابله في الاسم الآخر { $character }.
difference-only-here = ينفرد هذا الاسم بوجود { $place }.
difference-only-there = ينفرد الاسم الآخر بوجود { $place }.
difference-length = يختلف الاسمان في الطول.
difference-zone = للاسمين التسمية نفسها، تحت صيغتين متباينتين لنطاق المستوى الأعلى.

fault-undecodable = التسمية ليست ترميز Punycode صحيحًا، إذ يتعذّر فكّه عند الحرف رقم { $position }.
fault-no-round-trip = إعادة ترميز التسمية لا تعطي التسمية نفسها.
fault-too-long = طول التسمية بالبايت { $length }، والحد الأقصى 63.
fault-idna2008 = { $place } يخالف معيار IDNA2008: { $demand }.
fault-not-in-repertoire = { $place } ليس من الحروف المسموح بها في الجدول.
fault-rule = { $subject } يخالف القاعدة { $rule }.
fault-described-rule = { $subject } يخالف القاعدة { $rule }: { $description }.
fault-refused = لا تجيز التسميةَ أيُّ قاعدة في الجدول.
fault-variant-only = { $subject } غير جائز إلا في صيغة متباينة لتسمية صحيحة، ولم تُسجَّل تسمية كهذه.
fault-no-table = ليس في المنطقة جدول لنظام الكتابة الذي كُتبت به التسمية.
fault-unknown-table = تذكر بيانات تسجيله الجدول { $table }، وهو غير متاح في المنطقة.
fault-reserved = هذه هي التسمية { $label }، وهي محجوزة.
fault-like-reserved = يتعارض مع التسمية { $label }، وهي محجوزة.
fault-conflict = يتعارض مع { $other }، وهو مسجّل لحامل آخر. { $difference }
fault-likely-conflict = يتعارض مع { $other }، وقد يكون مسجّلًا لحامل آخر. { $difference }
fault-blocked = هذا الاسم صيغة متباينة محظورة للاسم { $other }. { $difference }
fault-has-blocked = لهذا الاسم صيغة متباينة محظورة هي { $other }. { $difference }
fault-name-servers = تختلف خوادم أسمائه عن خوادم صيغته المتباينة { $other }.
fault-missing-variants = { $count ->
    [one] لم تُسجَّل صيغة متباينة واجبة التفعيل لهذا الاسم، وهي
    [two] لم تُسجَّل صيغتان متباينتان واجبتا التفعيل لهذا الاسم، إحداهما
    [few] لم تُسجَّل { $count } صيغ متباينة واجبة التفعيل لهذا الاسم، منها
    [many] لم تُسجَّل { $count } صيغةً متباينة واجبة التفعيل لهذا الاسم، منها
   *[other] لم تُسجَّل { $count } صيغة متباينة واجبة التفعيل لهذا الاسم، منها
} { $example }.
fault-many-missing-variants = لم تُسجَّل صيغ متباينة واجبة التفعيل لهذا الاسم، منها { $example }.

also-table = جرى فحصه وفق الجدول { $table }.
also-joining-tables = ينشأ التعارض عن جدول آخر من جداول السجل: { $tables }.
also-offered = الجداول المتاحة في المنطقة: { $tables }.
also-spellings = { $count ->
    [one] تجيزه هذه الصيغة الصحيحة:
    [two] تجيزه كل من هاتين الصيغتين الصحيحتين:
   *[other] تجيزه كل من هذه الصيغ الصحيحة:
} { $names }.
also-came-first = سُجّل هذا الاسم أولًا.
also-came-later = سُجّل الاسم الآخر أولًا.
also-assumed = لا تبيّن البيانات أيّ الاسمين هو الأساسي.
also-in-conflict = لا تفعّلوا شيئًا الآن، فالاسم في تعارض مع اسم لحامل آخر.

## What IDNA2008 demands

idna-disallowed = لا يجوز استخدام هذا الحرف في أي تسمية
idna-unassigned = يجب أن تكون نقطة الترميز معرَّفة في يونيكود
idna-not-nfc = يجب أن تكون التسمية بصيغة التطبيع NFC
idna-hyphen-at-edge = لا يجوز أن تبدأ التسمية بشرطة أو تنتهي بها
idna-hyphens-third-and-fourth = لا يجوز أن يكون الحرفان الثالث والرابع كلاهما شرطة
idna-leading-combining-mark = لا يجوز أن تبدأ التسمية بعلامة تُضاف إلى حرف، كعلامات التشكيل
idna-contextj = لا يجوز رمز الوصل أو الفصل إلا حيث يغيّر اتصال الحروف
idna-contexto = لا يجوز هذا الحرف إلا مع حروف معيّنة
idna-bidi-1 = يجب أن تبدأ التسمية المكتوبة من اليمين إلى اليسار بحرف هجائي
idna-bidi-2 = لا يجوز أن تضم التسمية المكتوبة من اليمين إلى اليسار حروفًا تُكتب من اليسار إلى اليمين
idna-bidi-3 = يجب أن تنتهي التسمية المكتوبة من اليمين إلى اليسار بحرف هجائي أو رقم
idna-bidi-4 = لا يجوز أن تخلط التسمية الأرقام العربية الهندية بغيرها من الأرقام
idna-bidi-5 = لا يجوز أن تضم التسمية المكتوبة من اليسار إلى اليمين حروفًا تُكتب من اليمين إلى اليسار

## The rules of the built-in tables

rule-before-hidden-zwnj = لا يجوز رمز الفصل ZWNJ بعد الطاء أو الظاء أو الهاء ذات العينين، إذ لا تُظهر بعض الخطوط الفصل هناك
rule-consecutive-hyphens = لا يجوز توالي شرطتين
rule-digit-mixing = يجب أن تكون أرقام التسمية كلها من مجموعة واحدة
rule-hyphen-at-edge = { idna-hyphen-at-edge }
rule-hyphen-minus-disallowed = لا تجوز الشرطة في أول التسمية ولا في آخرها، ولا في الموضع الرابع بعد شرطة أخرى
rule-initial-or-medial-position = لا يجوز أن يلي الألفَ المقصورة حرفٌ يتصل بها
rule-language-mixing-restriction = لا يجوز أن تجتمع التاء المربوطة أو الكاف أو الألف المقصورة في تسمية واحدة مع أشكال الكاف والهاء والياء في لغات أخرى
rule-leading-combining-mark = { idna-leading-combining-mark }
rule-leading-digit = لا يجوز أن تبدأ التسمية برقم
rule-no-mix-feh-qaf-with-dot-above = لا يجوز أن يجتمع في التسمية الحرفان «ف» (U+0641) و«ڧ» (U+06A7)
rule-no-mix-feh-with-dot-moved-below = لا يجوز أن يجتمع في التسمية الحرفان «ف» (U+0641) و«ڢ» (U+06A2)
rule-no-mix-gaf-keheh-with-three-dots-above = لا يجوز أن يجتمع في التسمية الحرفان «گ» (U+06AF) و«ݣ» (U+0763)
rule-no-mix-heh-ae = لا يجوز أن يجتمع في التسمية الحرفان «ه» (U+0647) و«ە» (U+06D5)
rule-no-mix-heh-doachashmee = لا يجوز أن يجتمع في التسمية الحرفان «ه» (U+0647) و«ھ» (U+06BE)
rule-no-mix-heh-goal = لا يجوز أن يجتمع في التسمية الحرفان «ه» (U+0647) و«ہ» (U+06C1)
rule-no-mix-heh-goal-ae = لا يجوز أن يجتمع في التسمية الحرفان «ہ» (U+06C1) و«ە» (U+06D5)
rule-no-mix-kaf-with-ring-gaf = لا يجوز أن يجتمع في التسمية الحرفان «ګ» (U+06AB) و«گ» (U+06AF)
rule-no-mix-kaf-with-ring-keheh-with-three-dots-above = لا يجوز أن يجتمع في التسمية الحرفان «ګ» (U+06AB) و«ݣ» (U+0763)
rule-no-mix-noon-with-three-dots-above-yeh-with-three-dots-below = لا يجوز أن يجتمع في التسمية الحرفان «ڽ» (U+06BD) و«ۑ» (U+06D1)
rule-no-mix-peh-noon-with-three-dots-above = لا يجوز أن يجتمع في التسمية الحرفان «پ» (U+067E) و«ڽ» (U+06BD)
rule-no-mix-qaf-with-dot-above = لا يجوز أن يجتمع في التسمية الحرفان «ق» (U+0642) و«ڧ» (U+06A7)
rule-single-language-label = يجب أن تكون الحروف كلها من لغة واحدة: العربية أو الفارسية أو الأردية أو البشتو
rule-variant-only-at-places-1235 = لا يجوز هذا الحرف، بوصفه صيغة متباينة، إلا إذا جاء متصلًا بما بعده فقط، أو متصلًا من الجهتين، أو منفصلًا في آخر الكلمة، أو منفصلًا داخل الكلمة
rule-variant-only-at-places-23456 = لا يجوز هذا الحرف، بوصفه صيغة متباينة، إلا إذا جاء متصلًا من الجهتين، أو منفصلًا في آخر الكلمة، أو متصلًا بما قبله فقط في آخر الكلمة، أو منفصلًا داخل الكلمة، أو متصلًا بما قبله فقط داخل الكلمة
rule-variant-only-where-joining = لا يجوز هذا الحرف، بوصفه صيغة متباينة، إلا إذا جاء متصلًا بما بعده فقط، أو متصلًا من الجهتين
rule-variant-only-where-not-joining = لا يجوز هذا الحرف، بوصفه صيغة متباينة، إلا إذا جاء منفصلًا في آخر الكلمة، أو متصلًا بما قبله فقط في آخر الكلمة، أو منفصلًا داخل الكلمة، أو متصلًا بما قبله فقط داخل الكلمة
