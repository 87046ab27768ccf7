// What products and people call the parts of an entry. Within a meaning, the likeliest word comes first.

export const MEANINGS = [
  "title",
  "username",
  "password",
  "url",
  "notes",
  "folder",
  "tags",
  "category",
  "favourite",
  "created",
  "updated",
  "expires",
  "totp",
  "email",
  "account",
  "address",
  "trash",
  "yes",
  "no",
] as const;

/**
 * Each language has the words of every meaning, in the order of `MEANINGS`, with semicolons between the meanings.
 * An `account` may be a user name or a title, and an `address` may be a site's or a house's.
 */
export const LANGUAGES = {
  en: `title, name, item name, entry name, site name, display name, website name, record name, password name,
      secret name, service, service name, entry, item, label, caption, application, app, system, nickname, alias, subject,
      provider, resource, product, vendor, program, platform, friendly name, designation, heading;
    username, login username, login name, user, login, user id, login id, logon, sign-in name, screen name;
    password, login password, pass, pwd, pw, passwd, passphrase, secret, passcode, pword;
    url, login uri, login url, uri, urls, website, website url, website address, web address, link, web, hostname, host,
      domain, homepage, web page, hyperlink, origin, origin url;
    notes, note, notes plain, extra, comments, comment, remarks, memo, description, remark, note content;
    folder, group, grouping, collections, collection, vault, folder name, folder label, folder path, group name, groups;
    tags, tag, labels, tag labels; category, type, kind; favourite, favorite, fav, starred, favorites;
    created, created at, time created, create time, creation time, created date, date created, created on, creation date,
      created time;
    updated, updated at, modified, last modified, time password changed, modify time, modified date, edited, changed,
      last updated, date modified, last modification, last modification time, modified time, last changed;
    expires, expiry, expiry date, expiration, expiration date, expire on, expires on, expires at, expiry time, valid until,
      password expiry date, password expires;
    totp, login totp, otpauth, otp url, otp secret, otp, totp secret, one-time password, 2fa, two-factor secret,
      one-time code, totp key, authenticator key, 2fa secret, two factor key, mfa;
    email, email address, mail; account name, account; site, address, where, server, location;
    Recycle Bin, Trash, Deleted, Deleted Items, Recently Deleted; 1, true, yes, y, x; 0, false, no, n`,
  af: `Titel, Naam; Gebruikersnaam; Wagwoord; Webwerf; Notas, Aantekeninge; Vouer, Groep; ; ; ; ; ; ; ; E-pos; ; ; Asblik; ;`,
  ar: `العنوان, الاسم, اسم, عنوان; اسم المستخدم, المستخدم; كلمة المرور, كلمة السر, كلمه السر, كلمة مرور, الرقم السري;
    الرابط, رابط, الموقع, الموقع الإلكتروني, عنوان URL; ملاحظات, الملاحظات, ملاحظة, الوصف; المجلد, مجلد, المجموعة;
    الوسوم, العلامات; الفئة, النوع; المفضلة; أُنشئت, تاريخ الإنشاء; آخر تعديل, تاريخ التعديل; انتهاء, تاريخ الانتهاء; ;
    البريد الإلكتروني; الحساب; العنوان; سلة المهملات, سلة المحذوفات; نعم; لا`,
  bg: `Заглавие, Име, Наименование; Потребителско име, Потребител; Парола; Уебсайт, Връзка; Бележки, Бележка, Коментар;
    Папка, Група; Етикети; Категория; Любими; Създаден, Създадено; Променен, Последна промяна; Изтича, Давност; ;
    Имейл, Ел. поща; Акаунт; Адрес; Кошче; да; не`,
  ca: `Títol, Nom; Nom d'usuari, Usuari; Contrasenya; Lloc web, Enllaç; Comentaris, Descripció; Carpeta, Grup; Etiquetes;
    Tipus; Preferit; Creat; Modificat, Editat, Darrera modificació; Caduca; ; Correu, Correu electrònic; Compte; Adreça;
    Paperera; sí, cert; fals`,
  cs: `Název, Titulek, Jméno, Název položky, Služba; Uživatelské jméno, Přihlašovací jméno, Uživatel; Heslo;
    URL adresa, Adresa URL, Webová stránka, Odkaz; Poznámky, Poznámka, Popis, Komentář; Složka, Skupina; Štítky;
    Kategorie, Typ; Oblíbené; Vytvořeno; Upraveno, Změněno; Platnost do, Platnost skončí, Vyprší; Jednorázový kód; ; Účet;
    Adresa, Stránka; Koš; ano, pravda; ne, nepravda`,
  da: `Titel, Navn, Tjeneste; Brugernavn, Bruger; Adgangskode, Kodeord; Websted, Hjemmeside, Webadresse;
    Noter, Bemærkninger, Beskrivelse; Mappe, Gruppe; Etiketter, Mærker; Kategori; Favorit; Oprettet;
    Ændret, Sidst ændret, Redigeret; Udløber, Udløbsdato; Engangskode; ; Konto; Adresse; Papirkurv; ja, sand; nej, falsk`,
  de: `Titel, Bezeichnung, Dienst, Anbieter, Eintrag, Anzeigename; Benutzername, Benutzer, Anmeldename, Nutzername, Nutzer,
      Benutzerkennung, Kennung; Passwort, Kennwort; Webseite, Internetadresse, Webadresse, Internetseite;
    Notizen, Notiz, Kommentar, Kommentare, Bemerkung, Bemerkungen, Anmerkungen, Beschreibung; Ordner, Gruppe;
    Schlagwörter, Stichwörter; Kategorie, Typ; Favorit, Favoriten; Erstellt, Erstellt am, Erstellungsdatum;
    Geändert, Bearbeitet, Geändert am, Zuletzt geändert, Zuletzt bearbeitet, Änderungsdatum;
    Läuft ab, Läuft ab am, Ablaufdatum, Gültig bis, Ablauf; Einmalpasswort, Einmalcode, Einmalkennwort; E-Mail-Adresse;
    Konto; Adresse, Seite; Papierkorb; ja, wahr; nein, falsch`,
  el: `Τίτλος, Όνομα; Όνομα χρήστη, Χρήστης; Κωδικός πρόσβασης, Κωδικός, Συνθηματικό;
    Ιστότοπος, Ιστοσελίδα, Διεύθυνση URL, Σύνδεσμος; Σημειώσεις, Σχόλια, Περιγραφή; Φάκελος, Ομάδα; Ετικέτες; Κατηγορία;
    Αγαπημένα; Δημιουργήθηκε; Τροποποιήθηκε, Τελευταία τροποποίηση; Λήγει, Λήξη; ; ; Λογαριασμός; Διεύθυνση;
    Κάδος Ανακύκλωσης, Απορρίμματα; ναι; όχι`,
  es: `Título, Nombre, Servicio; Nombre de usuario, Usuario, Inicio de sesión; Contraseña, Clave;
    Sitio web, Página web, Enlace, Dirección web; Notas, Nota, Comentarios, Comentario, Observaciones, Anotaciones,
      Descripción; Carpeta, Grupo; Etiquetas; Categoría, Tipo; Favorito, Favoritos; Creado, Fecha de creación;
    Modificado, Editado, Última modificación, Fecha de modificación;
    Caduca, Expira, Vence, Caducidad, Vencimiento, Fecha de caducidad, Fecha de vencimiento;
    Código de un solo uso, Contraseña de un solo uso; Correo, Correo electrónico; Cuenta; Dirección, Sitio, Página;
    Papelera, Papelera de reciclaje; sí, verdadero; falso`,
  et: `Pealkiri, Nimi, Nimetus; Kasutajanimi, Kasutaja; Parool, Salasõna; Veebisait, Veebileht; Märkmed, Märkused;
    Kaust, Grupp; Sildid; Kategooria; Lemmik; Loodud; Muudetud; Aegub; ; E-post; Konto; Aadress; Prügikast; jah; ei`,
  eu: `Izenburua, Izena; Erabiltzaile-izena, Erabiltzailea; Pasahitza; Webgunea; Oharrak; Karpeta, Taldea; Etiketak; ;
    Gogokoa; ; ; ; ; ; ; Helbidea; Zakarrontzia; bai; ez`,
  fa: `عنوان, نام; نام کاربری; رمز عبور, گذرواژه, کلمه عبور; وب‌سایت, پیوند; یادداشت‌ها, یادداشت, توضیحات; پوشه, گروه;
    برچسب‌ها; دسته; ; ; ; انقضا; ; ایمیل; حساب; نشانی, آدرس; سطل بازیافت, سطل زباله; بله; خیر`,
  fi: `Otsikko, Nimi, Palvelu; Käyttäjätunnus, Käyttäjänimi, Käyttäjä, Tunnus; Salasana;
    Verkkosivusto, Verkko-osoite, URL-osoite, Verkkosivu; Muistiinpanot, Merkinnät, Huomautukset, Lisätiedot, Kuvaus;
    Kansio, Ryhmä; Tunnisteet, Tagit; Luokka, Tyyppi; Suosikki; Luotu; Muokattu, Viimeksi muokattu; Vanhenee, Erääntyy; ;
    Sähköposti; Tili; Osoite, Sivusto; Roskakori; kyllä, tosi; ei, epätosi`,
  fr: `Titre, Nom, Intitulé, Libellé; Nom d'utilisateur, Identifiant, Utilisateur, Nom de connexion, Pseudo;
    Mot de passe, MDP; Site web, Site internet, Adresse web, Adresse URL, Lien; Commentaires, Commentaire, Remarques;
    Dossier, Groupe, Répertoire; Étiquettes, Mots-clés; Catégorie; Favori, Favoris; Créé, Créée, Créé le, Date de création;
    Modifié, Modifiée, Modifié le, Édité, Dernière modification, Date de modification;
    Expire le, Expire, Date d'expiration, Échéance; Code à usage unique, Mot de passe à usage unique;
    Courriel, Adresse e-mail, Adresse mail; Compte; Adresse; Corbeille; oui, vrai; non, faux`,
  gl: `Título, Nome; Nome de usuario; Contrasinal; Sitio web; Notas; Cartafol; ; ; ; ; ; ; ; ; ; Enderezo; Papeleira; ; non`,
  he: `כותרת, שם; שם משתמש, שם המשתמש, משתמש; סיסמה, ססמה, סיסמא; אתר, כתובת אתר, קישור, כתובת URL; הערות, תיאור;
    תיקייה, תיקיה, קבוצה; תגיות, תגים; קטגוריה; מועדף; נוצר; שונה לאחרונה; תפוגה; ; דוא"ל, אימייל; חשבון; כתובת;
    סל־מחזור, סל מיחזור, סל המיחזור, אשפה; כן; לא`,
  hi: `शीर्षक, नाम; उपयोगकर्ता नाम, यूज़रनेम; पासवर्ड, कूटशब्द; वेबसाइट, यूआरएल; नोट्स, टिप्पणियाँ, नोट; फ़ोल्डर, समूह; टैग; श्रेणी;
    पसंदीदा; ; ; ; ; ईमेल; खाता; पता; रीसायकल बिन; हाँ; नहीं`,
  hr: `Naslov, Naziv, Ime; Korisničko ime, Korisnik; Lozinka, Zaporka, Šifra; Web-stranica, Poveznica;
    Bilješke, Napomene, Napomena, Beleške; Mapa, Grupa, Fascikla; Oznake; Kategorija; Omiljeno; Stvoreno; Izmijenjeno;
    Ističe; ; E-pošta; Račun; Adresa; Koš za smeće, Smeće; da; ne`,
  hu: `Név, Cím, Megnevezés; Felhasználónév, Felhasználó, Bejelentkezési név; Jelszó; Weboldal, Webhely, Webcím, Honlap;
    Jegyzetek, Megjegyzések, Megjegyzés, Leírás; Mappa, Csoport; Címkék; Kategória, Típus; Kedvenc; Létrehozva;
    Módosítva, Szerkesztve, Legutóbb módosítva; Lejárat, Lejár; ; E-mail cím; Fiók; Cím; Kuka, Lomtár; igen, igaz;
    nem, hamis`,
  id: `Judul, Nama, Tajuk; Nama pengguna, Pengguna; Kata sandi, Sandi, Kata laluan; Situs web, Tautan, Laman web;
    Catatan, Keterangan; Grup; ; Kategori; Favorit; Dibuat; Diubah, Terakhir diubah; Kedaluwarsa; ; Surel; Akun;
    Alamat, Situs; Keranjang Sampah, Tempat Sampah, Tong Sampah, Tong Kitar Semula; ya; tidak`,
  is: `Titill, Heiti, Nafn; Notandanafn, Notendanafn; Lykilorð; Vefslóð, Vefsvæði; Athugasemdir, Minnispunktar;
    Mappa, Hópur; Merki; Flokkur; ; ; ; ; ; Netfang; ; Slóð; Ruslafata; já; nei`,
  it: `Titolo, Nome, Servizio; Nome utente, Utente; Parola d'ordine, Parola chiave; Sito web, Indirizzo web, Collegamento;
    Commenti, Annotazioni, Descrizione; Cartella, Gruppo; Etichette; Categoria; Preferito, Preferiti;
    Creato, Creazione, Data di creazione; Modificato, Ultima modifica; Scadenza, Scade, Data di scadenza;
    Codice monouso; Posta elettronica; ; Indirizzo, Sito; Cestino; sì, vero; falso`,
  ja: `タイトル, 名前, 名称, サイト名, サービス名, 項目名, サービス, 表題, 件名; ユーザー名, ユーザ名, ユーザーID, ユーザID, ログインID, ログイン名, ログイン, ユーザー;
    パスワード, ログインパスワード, 暗証番号; ウェブサイト, Webサイト, リンク, ホームページ; メモ, 備考, ノート, コメント, 説明; フォルダー, フォルダ, グループ; タグ;
    カテゴリ, カテゴリー, 種類, 分類; お気に入り; 作成日時, 作成日; 更新日時, 更新日, 最終更新日時, 編集日時; 有効期限, 期限; ワンタイムパスワード, ワンタイムコード;
    メールアドレス, メール, Eメール; アカウント, アカウント名; サイト, アドレス; ゴミ箱, ごみ箱; はい; いいえ`,
  ko: `제목, 이름, 사이트명, 사이트 이름, 서비스, 서비스명; 사용자 이름, 사용자명, 아이디, 사용자 ID, 로그인, 사용자; 비밀번호, 암호, 패스워드, 비번;
    웹사이트, 링크, 홈페이지; 메모, 비고, 노트, 설명; 폴더, 그룹; 태그; 분류, 카테고리, 유형; 즐겨찾기; 생성, 생성일, 만든 날짜;
    수정됨, 수정일, 마지막 수정; 만료, 만료일, 만료 기간; 일회용 비밀번호; 이메일; 계정; 사이트, 주소; 휴지통; 예; 아니요, 아니오`,
  lt: `Pavadinimas, Antraštė; Naudotojo vardas, Vartotojo vardas, Prisijungimo vardas; Slaptažodis; Svetainė, Nuoroda;
    Pastabos; Aplankas, Grupė; Žymos; Kategorija; ; Sukurta; Pakeista; Galioja iki; ; El. paštas; Paskyra; Adresas;
    Šiukšlinė; taip; ne`,
  lv: `Nosaukums, Virsraksts; Lietotājvārds, Lietotājs; Parole; Vietne, Saite; Piezīmes; Mape, Grupa; Birkas; Kategorija;
    Izlase; Izveidots; Mainīts; Derīgs līdz; ; E-pasts; Konts; Adrese; Atkritne, Miskaste; jā; nē`,
  mk: `Наслов, Име; Корисничко име; Лозинка; Веб-страница; Белешки; Папка; ; ; ; ; ; ; ; ; ; ; Корпа за отпадоци; ;`,
  my: `ခေါင်းစဉ်, အမည်; အသုံးပြုသူအမည်; စကားဝှက်; ; မှတ်ချက်များ; အုပ်စု; ; ; ; ; ; ; ; ; ; ; အမှိုက်ပုံး; ;`,
  nb: `Tittel, Navn; Brukernavn, Bruker; Passord; Nettsted, Nettadresse, Nettside; Notater, Merknader, Notat; Mappe, Gruppe;
    Tagger, Merkelapper; Kategori; Favoritt; Opprettet; Endret, Sist endret, Redigert; Utløper; ; E-post; Konto; Adresse;
    Papirkurv, Papirkorg; ja, sann; nei, usann`,
  nl: `Titel, Naam; Gebruikersnaam, Gebruiker, Inlognaam; Wachtwoord, Paswoord; Webadres;
    Notities, Opmerkingen, Opmerking, Notitie, Beschrijving, Omschrijving; Map, Groep; ; Categorie; Favoriet;
    Aangemaakt, Gemaakt, Aangemaakt op; Gewijzigd, Bewerkt, Gewijzigd op, Laatst bewerkt;
    Verloopt op, Verloopt, Vervaldatum, Geldig tot; Eenmalige code; E-mailadres; ; Adres; Prullenbak, Prullenmand;
    ja, waar; nee, onwaar`,
  pl: `Tytuł, Nazwa, Serwis, Usługa; Nazwa użytkownika, Użytkownik; Hasło, Haslo; Adres URL, Strona internetowa, Strona WWW;
    Notatki, Notatka, Uwagi, Opis, Komentarz; Katalog, Grupa; Tagi, Etykiety; Kategoria; Ulubione; Utworzono, Stworzone;
    Zmodyfikowano, Edytowano, Ostatnia modyfikacja; Wygasa, Data ważności, Ważne do; Kod jednorazowy; Adres e-mail; Konto;
    Adres, Strona, Witryna; Kosz; tak, prawda; nie, fałsz`,
  pt: `Título, Nome, Serviço; Nome de usuário, Nome de utilizador, Nome do usuário, Usuário, Utilizador;
    Senha, Palavra-passe; Sítio web, Ligação; Notas, Observações, Anotações, Comentários, Descrição; Pasta, Grupo;
    Etiquetas, Marcadores; Categoria; Favorito; Criado, Criada, Criado em; Modificado, Modificada, Última modificação;
    Expira em, Validade, Data de validade; Senha de uso único; Correio eletrónico; Conta; Endereço;
    Lixeira, Reciclagem, Lixo; sim, verdadeiro; não`,
  ro: `Titlu, Nume, Denumire; Nume utilizator, Nume de utilizator, Utilizator; Parolă; Site web, Adresă web;
    Notițe, Observații, Comentarii, Descriere; Dosar, Grup; Etichete; Categorie; Favorit; Creat;
    Modificat, Ultima modificare; Expiră; ; ; Cont; Adresă; Coș de gunoi, Coş de gunoi, Coș de reciclare; da; nu`,
  ru: `Название, Заголовок, Имя записи, Наименование, Имя, Сервис, Ресурс; Имя пользователя, Логин, Пользователь; Пароль;
    URL-адрес, Веб-сайт, Ссылка, Адрес сайта, Веб-адрес; Заметки, Примечания, Примечание, Заметка, Комментарий,
      Комментарии, Описание; Папка, Группа, Каталог; Теги, Метки; Категория, Тип; Избранное; Создано, Создан, Дата создания;
    Изменено, Изменён, Дата изменения, Отредактировано; Истекает, Срок действия, Действителен до;
    Одноразовый код, Одноразовый пароль; Эл. почта, Электронная почта, Почта; Учётная запись, Аккаунт; Сайт, Адрес;
    Корзина; да, истина; нет, ложь`,
  si: `සිරැසිය, ශීර්ෂය, නම; පරිශීලක නාමය; මුරපදය; ; සටහන්; සමූහය; ; ; ; ; ; ; ; ; ; ; ප්‍රතිචක්‍රීකරණ බඳුන; ;`,
  sk: `Názov, Nadpis, Meno; Používateľské meno, Prihlasovacie meno, Používateľ; Heslo; Webová stránka; Poznámky;
    Priečinok, Skupina; Štítky, Značky; Kategória; Obľúbené; Vytvorené; Upravené, Posledná úprava; Platí do; ; ; Účet;
    Adresa; Kôš; áno; nie`,
  sl: `Naslov, Ime, Naziv; Uporabniško ime, Uporabnik; Geslo; Spletna stran, Spletni naslov, Povezava; Opombe, Zapiski;
    Mapa, Skupina; Oznake; Kategorija; Priljubljeno; Ustvarjeno; Spremenjeno; Poteče; ; E-pošta; Račun; Naslov; Koš; da; ne`,
  sq: `Titulli, Emri; Emri i përdoruesit, Përdoruesi; Fjalëkalimi, Fjalëkalim; Faqja; Shënime; Dosja; ; ; ; ; ; ; ; ; ; ;
    Koshi i riciklimit; ;`,
  sr: `Наслов, Назив, Име; Корисничко име, Корисник; Лозинка; Веб-сајт, Веза; Белешке, Напомене; Фасцикла, Група; Ознаке;
    Категорија; Омиљено; Креирано; Промењено; Истиче; ; Е-пошта; Налог; Адреса; Корпа за отпатке, Смеће; да; не`,
  sv: `Titel, Namn, Tjänst, Rubrik; Användarnamn, Användare; Lösenord; Webbplats, Webbadress, Hemsida, Länk;
    Anteckningar, Noteringar, Anteckning, Kommentarer, Beskrivning; Mapp, Grupp; Taggar, Tagg, Etiketter; Kategori;
    Favorit; Skapad; Ändrad, Editerad, Redigerad, Senast ändrad; Förfaller, Upphör, Utgångsdatum, Giltig till;
    Engångskod; E-post, E-postadress; Konto; Adress; Papperskorg, Papperskorgen; ja, sant; nej, falskt`,
  th: `ชื่อ, หัวเรื่อง, หัวข้อ, ชื่อเรื่อง; ชื่อผู้ใช้, ผู้ใช้; รหัสผ่าน; เว็บไซต์, ลิงก์; บันทึก, หมายเหตุ, โน้ต; โฟลเดอร์, กลุ่ม; แท็ก; หมวดหมู่; รายการโปรด;
    ถูกสร้าง; แก้ไขล่าสุด; หมดอายุ, วันหมดอายุ; ; อีเมล; บัญชี; ที่อยู่; ถังขยะ, ถังรีไซเคิล; ใช่; ไม่, ไม่ใช่`,
  tr: `Başlık, Ad, İsim, Adı; Kullanıcı adı, Kullanıcı; Parola, Şifre; Web sitesi, Bağlantı, İnternet adresi;
    Notlar, Not, Açıklama; Klasör, Grup; Etiketler; Kategori, Tür; Favori, Sık kullanılan; Oluşturulma, Oluşturuldu;
    Değiştirilme, Düzenlendi, Son değişiklik; Geçerlilik sonu, Son kullanma tarihi, Bitiş tarihi; ; E-posta; Hesap; Adres;
    Çöp kutusu, Geri Dönüşüm Kutusu; evet, doğru; hayır, yanlış`,
  uk: `Назва, Заголовок, Ім'я; Ім'я користувача, Логін, Користувач; Пароль; URL-адреса, Вебсайт, Посилання;
    Примітки, Нотатки, Коментар, Опис; Тека, Папка, Група; Мітки, Теги; Категорія; Обране; Створено;
    Змінено, Остання зміна; Термін дії; ; Ел. пошта, Електронна пошта; Обліковий запис; Адреса; Смітник, Кошик; так; ні`,
  vi: `Tiêu đề, Tên; Tên người dùng, Tên đăng nhập; Mật khẩu; Trang web, Liên kết, Đường dẫn; Ghi chú, Mô tả;
    Thư mục, Nhóm; Thẻ, Nhãn; Danh mục, Loại; Yêu thích; Ngày tạo; Ngày sửa; Hết hạn, Ngày hết hạn; ; ; Tài khoản; Địa chỉ;
    Thùng rác; có; không`,
  "zh-Hans": `标题, 名称, 网站名称, 名字, 平台, 项目; 用户名, 登录名, 用户, 用户名称; 密码, 登录密码, 口令; 网址, 链接, 网站地址;
    备注, 笔记, 注释, 说明, 描述; 文件夹, 分组, 群组, 目录; 标签; 类别, 分类, 类型; 收藏, 收藏夹; 创建时间; 修改时间, 更新时间, 已编辑;
    过期时间, 有效期, 到期时间, 到期日; 一次性密码, 一次性代码; 邮箱, 电子邮件, 电子邮箱; 账号, 帐号, 账户, 帐户; 网站, 地址; 回收站, 废纸篓; 是; 否`,
  "zh-Hant": `標題, 名稱, 網站名稱; 使用者名稱, 用戶名稱, 用戶名, 使用者, 登入名稱; 密碼, 登入密碼; 網址, 連結; 備註, 筆記, 附註, 註解, 說明;
    資料夾, 群組; 標籤; 類別, 分類, 類型; 我的最愛; 建立時間, 建立於; 修改時間, 修改於, 最後編輯; 到期日, 過期, 有效期限; 一次性密碼;
    電子郵件, 信箱; 帳號, 帳戶; 網站, 位址; 回收桶, 資源回收筒, 資源回收桶, 垃圾桶; 是; 否`,
};
